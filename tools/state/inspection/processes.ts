import { EMPTY, NULLPROC, PR_FREE, STACKMAGIC } from "../../../kernel/include/constants.ts";
import { hex } from "../../../kernel/include/hex.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { endOf, holds, overlap, stackOf } from "../ranges.ts";
import type { Row } from "../row.ts";
import type { Process, Range } from "./model.ts";
import type { Reader } from "./reader.ts";

const STATES = ["PR_FREE", "PR_CURR", "PR_READY", "PR_RECV", "PR_SLEEP", "PR_SUSP", "PR_WAIT", "PR_RECTIM"];

export function processRows(reader: Reader): Row[] {
  return reader.rows(reader.layout.structs.procent, reader.layout.variables.proctab);
}

export function labelOf({ pid, name }: Process): string {
  return `pid ${pid} (${JSON.stringify(name)})`;
}

export function readProcesses(reader: Reader, heap: Range, freeList: readonly Range[]): Process[] {
  return processRows(reader).flatMap((row, pid) => {
    if (row.signed("prstate") === PR_FREE) return [];
    const process = readProcess(reader, row, pid);
    checkStack(reader, row, process, heap, freeList);
    return [process];
  });
}

function readProcess(reader: Reader, row: Row, pid: Pid): Process {
  const number = row.signed("prstate");
  const known = reader.layout.paging ? [...STATES, "PR_PAGE"] : STATES;
  // Students add states of their own, and number them on from Xinu's.
  if (number < 0 || number >= 2 * STATES.length)
    reader.report("process-state", row.address, `pid ${pid} has the impossible state ${number}`);
  const state = known[number] ?? `state ${number}`;
  return {
    pid,
    name: row.text("prname"),
    state,
    priority: row.signed("prprio"),
    parent: pid === NULLPROC || !row.has("prparent") ? null : row.signed("prparent"),
    stackBase: row.unsigned("prstkbase"),
    stackLength: row.unsigned("prstklen"),
    stackPointer: row.unsigned("prstkptr"),
    semaphore: state === "PR_WAIT" ? row.signed("prsem") : null,
    message: row.signed("prhasmsg") ? row.signed("prmsg") : null,
    backtrace: reader.dump.backtrace(pid),
  };
}

function checkStack(
  reader: Reader,
  row: Row,
  process: Process,
  heap: Range,
  freeList: readonly Range[],
): void {
  const stack = stackOf(process);
  const whose = `the stack of ${labelOf(process)}`;
  if (!holds(heap, stack.address) || endOf(stack) > endOf(heap) || stack.length === 0) {
    reader.report(
      "stack-bounds",
      row.address,
      `${whose} is not in the heap: its base is ${hex(process.stackBase)} and its length ${process.stackLength}`,
    );
    return;
  }
  const freed = freeList.find((block) => overlap(block, stack));
  if (freed)
    reader.report(
      "free-list-overlap",
      freed.address,
      `the free block at ${hex(freed.address)} overlaps ${whose}`,
    );

  // The null process is not made by create, and runs on the stack that booting set up.
  if (process.pid === NULLPROC) return;
  // Nor is the pageout daemon, which has no parent and never runs on its stack.
  const { unix, paging } = reader.layout;
  if (unix && process.parent === EMPTY) return;
  const magic = reader.attempt(whose, STACKMAGIC, () => reader.ram.u32(process.stackBase));
  if (magic !== STACKMAGIC)
    reader.report(
      "stack-magic",
      process.stackBase,
      `the top word of ${whose} is ${hex(magic)}, not STACKMAGIC: has the stack above it overflowed?`,
    );
  // Under --unix, a C process may have moved to a stack in its own address space.
  if (unix && paging && process.stackPointer >= paging.privateHeap) return;
  if (process.state !== "PR_CURR" && !holds(stack, process.stackPointer))
    reader.report(
      "stack-pointer",
      stack.address,
      `the saved stack pointer, ${hex(process.stackPointer)}, is outside ${whose}`,
    );
}
