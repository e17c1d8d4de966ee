// What a booted kernel's processes are doing, as far as their backtraces and their code show it.

import type { Pid } from "../../kernel/include/types.ts";
import { ESP } from "../../machine/cpu/registers.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import { nameOf, stateOf } from "../state/processes.ts";
import type { BootedKernel } from "./target.ts";

/** The processes that Xinu starts for itself. It is normal for them to wait for ever. */
const SERVICES = /^(prnull|netin|ipout(put)?|rdsproc(ess)?|rdisk|shell|Startup process)$/;
/** On the way from a process's own code to `ctxsw`. */
const WAITING = /^(ctxsw|resched|wait)$/;
const READS = /getc|read|input/i;
const OTHER_DEVICES = /^(eth|udp|tcp|icmp|net|pip|rd|lf|rf)/;
/** A loop that does nothing but call these does nothing. */
const PASSING_TIME = /^(sleep(ms|10+)?|yield|resched|pause|enable)$/;
const HARMLESS = ["nop", "push", "hlt", "sti", "cli"];
const LONGEST_LOOP = 32;

function functionsOf(target: BootedKernel, pid: Pid): string[] {
  const trace = target.site(pid).trace as readonly VirtualAddress[];
  return trace.map(
    (address, depth) => target.code.symbolizer.functionAt(address - Math.min(depth, 1))?.name ?? "",
  );
}

/** The function that has called `wait`, if the process is waiting on a semaphore. */
function waiterIn(target: BootedKernel, pid: Pid): string | undefined {
  return stateOf(target, pid) === "PR_WAIT"
    ? (functionsOf(target, pid).find((name) => !WAITING.test(name)) ?? "")
    : undefined;
}

export function readsConsole(target: BootedKernel, pid: Pid): boolean {
  const name = waiterIn(target, pid) ?? "";
  return READS.test(name) && !OTHER_DEVICES.test(name);
}

export function isServiceName(name: string): boolean {
  return SERVICES.test(name);
}

export function isService(target: BootedKernel, pid: Pid): boolean {
  return isServiceName(nameOf(target, pid));
}

/** Whether it is one of the student's own, and waits on a semaphore for something other than a device. */
export function isStuck(target: BootedKernel, pid: Pid): boolean {
  const name = waiterIn(target, pid);
  return name !== undefined && !isService(target, pid) && !READS.test(name) && !OTHER_DEVICES.test(name);
}

export function isInFunction(target: BootedKernel, pid: Pid, name: string): boolean {
  return functionsOf(target, pid).includes(name);
}

/** Whether it is in a loop that has no way out and no effect, such as `while (1);` or `while (1) sleep(100);`. */
export function loopsForEver(target: BootedKernel, pid: Pid): boolean {
  const trace = target.site(pid).trace as readonly VirtualAddress[];
  // An address in a backtrace may be one byte off its instruction.
  return trace.some((address) => [0, 1, -1].some((offset) => startsEmptyLoop(target, address + offset)));
}

function startsEmptyLoop({ tracer: { rules }, code }: BootedKernel, start: VirtualAddress): boolean {
  const seen = new Set<VirtualAddress>();
  if (!rules.isInstruction(start)) return false;
  for (let address = start; !seen.has(address); ) {
    const instruction = rules.instructionAt(address);
    if (!instruction || seen.add(address).size > LONGEST_LOOP) return false;
    const { mnemonic } = instruction.opcode;
    const [first] = instruction.operands;
    address += instruction.length;
    const destination = first?.kind === "immediate" ? address + first.value : 0;
    const isLocal = first?.kind === "register" || (first?.kind === "memory" && first.base === ESP);
    if (mnemonic === "jmp") address = destination;
    else if (mnemonic === "call" && !PASSING_TIME.test(code.symbolizer.functionAt(destination)?.name ?? ""))
      return false;
    else if (
      mnemonic !== "call" &&
      !HARMLESS.includes(mnemonic) &&
      !(isLocal && /^(mov|add|sub|lea)$/.test(mnemonic))
    )
      return false;
  }
  return true;
}
