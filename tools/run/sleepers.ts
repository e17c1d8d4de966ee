// Decides when the processes that sleep on our kernel will never do anything else.

import type { Pid } from "../../kernel/include/types.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import { readsConsole } from "../state/console.ts";
import { passesTime, startsEmptyLoop } from "../state/empty-loop.ts";
import { codeSections, FrameRules } from "../state/frame-rules.ts";
import { stateOf, userProcesses } from "../state/processes.ts";
import type { Code, LiveTarget } from "../state/target.ts";

/** Backtraces are slow, so they are taken only once in this many times that the CPU falls idle. */
const LOOK_PERIOD = 64;
const BLOCKED = ["PR_WAIT", "PR_RECV", "PR_SUSP"];

export class Sleepers {
  private timesIdle = 0;
  private rules: FrameRules | undefined;

  constructor(private readonly target: LiveTarget) {}

  /** Call it whenever no process can run. */
  areDone(): boolean {
    if (++this.timesIdle % LOOK_PERIOD !== 0) return false;
    const { target } = this;
    const processes = userProcesses(target);
    const sleepers = processes.filter((pid) => !BLOCKED.includes(stateOf(target, pid)));
    // With none, it is only the pageout daemon that sleeps.
    if (sleepers.length === 0) return processes.some((pid) => readsConsole(target, pid));
    return sleepers.every((pid) => stateOf(target, pid) === "PR_SLEEP" && this.sleepsForEver(pid));
  }

  /** A TypeScript process keeps its variables outside the machine, so there is no telling what it will do. */
  private sleepsForEver(pid: Pid): boolean {
    const { code } = this.target;
    if (!code) return false;
    const { elf, symbolizer } = code;
    const isWaiting = (address: VirtualAddress): boolean => isOurWayToWait(code, address);
    const trace = this.target.site(pid).trace as readonly VirtualAddress[];
    const depth = trace.findIndex((address) => !isWaiting(address - 1));
    this.rules ??= new FrameRules(codeSections(elf), (address) => symbolizer.functionAt(address));
    return depth > 0 && startsEmptyLoop(this.rules, trace[depth], isWaiting);
  }
}

/** Only libxc's functions are weak. A program's own `sleep10`, say, may do anything. */
function isOurWayToWait({ elf, symbolizer }: Code, address: VirtualAddress): boolean {
  const name = symbolizer.functionAt(address)?.name ?? "";
  return passesTime(name) && elf.symbols.some((symbol) => symbol.name === name && symbol.weak);
}
