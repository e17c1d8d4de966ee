import { EMPTY, NULLPROC } from "../../../kernel/include/constants.ts";
import { hex } from "../../../kernel/include/hex.ts";
import { namedPid } from "../../../kernel/process/label.ts";
import { familyOf } from "../families.ts";
import { livePids, readProcess } from "../processes.ts";
import type { Range } from "../ranges.ts";
import { endOf, holds, overlap, stackOf } from "../ranges.ts";
import type { Row } from "../row.ts";
import { rowOf } from "../tables.ts";
import type { Process } from "./model.ts";
import type { Reader } from "./reader.ts";

export function readProcesses(reader: Reader, heap: Range, freeList: readonly Range[]): Process[] {
  const { dump } = reader;
  return livePids(dump).map((pid) => {
    const row = rowOf(dump, "proctab", pid);
    const state = row.signed("prstate");
    // Students add states of their own, and number them on from Xinu's.
    if (state < 0 || state >= 2 * familyOf(dump.layout).states.length)
      reader.report("process-state", row.address, `pid ${pid} has the impossible state ${state}`);
    const process = { ...readProcess(dump, pid), backtrace: dump.backtrace(pid) };
    checkStack(reader, row, process, heap, freeList);
    return process;
  });
}

function checkStack(
  reader: Reader,
  row: Row,
  process: Process,
  heap: Range,
  freeList: readonly Range[],
): void {
  const stack = stackOf(process);
  const whose = `the stack of ${namedPid(process.pid, process.name)}`;
  if (!holds(heap, stack.address) || endOf(stack) > endOf(heap) || stack.length === 0) {
    // A real kernel may give its null process a stack of any kind.
    if (process.pid === NULLPROC && !reader.layout.paging) return;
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
  const { stackMagic } = familyOf(reader.layout);
  const magic = reader.attempt(whose, stackMagic, () => reader.ram.u32(process.stackBase));
  if (magic !== stackMagic)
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
