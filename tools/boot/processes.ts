// What a booted kernel's processes are doing, as far as their backtraces and their code show it.

import type { Pid } from "../../kernel/include/types.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { Site } from "../findings/site.ts";
import { passesTime, startsEmptyLoop } from "../state/empty-loop.ts";
import { nameOf, stateOf } from "../state/processes.ts";
import type { BootedKernel } from "./target.ts";

/** The processes that Xinu starts for itself. It is normal for them to wait for ever. */
const SERVICES = /^(prnull|netin|ipout(put)?|rdsproc(ess)?|rdisk|shell|Startup process)$/;
/** On the way from a process's own code to `ctxsw`. */
const WAITING = /^(ctxsw|resched|wait)$/;
/** What a process that only passes the time may be in, besides the calls that it makes for that. */
const ON_THE_WAY =
  /^(ctxsw|resched.*|ready|wakeup|clk\w*|disable|restore|insertd?|dequeue|enqueue|get(first|item))$/;
const READS = /getc|read|input/i;
const OTHER_DEVICES = /^(eth|udp|tcp|icmp|net|pip|rd|lf|rf)/;

/** The names in a site's backtrace, innermost first. */
export function functionsIn({ code }: BootedKernel, { trace }: Site): string[] {
  return (trace as readonly VirtualAddress[]).map(
    (address, depth) => code.symbolizer.functionAt(address - Math.min(depth, 1))?.name ?? "",
  );
}

function functionsOf(target: BootedKernel, pid: Pid): string[] {
  return functionsIn(target, target.site(pid));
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
  const isWaiting = (address: VirtualAddress): boolean =>
    passesTime(target.code.symbolizer.functionAt(address)?.name ?? "");
  // What the process will come back to counts only if it has nothing else to finish first.
  const busy = functionsOf(target, pid).findIndex((name) => !passesTime(name) && !ON_THE_WAY.test(name));
  // An address in a backtrace may be one byte off its instruction.
  return trace
    .slice(0, busy < 0 ? undefined : busy + 1)
    .some((address) =>
      [0, 1, -1].some((offset) => startsEmptyLoop(target.tracer.rules, address + offset, isWaiting)),
    );
}
