// Decides when the processes on our kernel will never do anything but sleep or go round an empty loop.

import type { Pid } from "../../kernel/include/types.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import { readsConsole } from "../state/console.ts";
import { passesTime, startsEmptyLoop } from "../state/empty-loop.ts";
import { codeSections, FrameRules } from "../state/frame-rules.ts";
import { stateOf, userProcesses } from "../state/processes.ts";
import type { Code, LiveTarget } from "../state/target.ts";

/** Backtraces are slow, so they are taken only once in this many times that the CPU falls idle. */
const LOOK_PERIOD = 64;
/** A busy CPU is looked at once in a simulated second, so a run with a shorter step limit still reaches it. */
const BUSY_STEPS = 100_000_000;
const BLOCKED = ["PR_WAIT", "PR_RECV", "PR_SUSP"];
const ASLEEP = ["PR_SLEEP", "PR_RECTIM"];
const RUNNABLE = ["PR_CURR", "PR_READY"];

export class Idleness {
  private timesIdle = 0;
  private nextLook = BUSY_STEPS;
  private rules: FrameRules | undefined;

  constructor(private readonly target: LiveTarget) {}

  /** Call it whenever no process can run. */
  sleepersAreDone(): boolean {
    if (++this.timesIdle % LOOK_PERIOD !== 0) return false;
    const { target } = this;
    const processes = userProcesses(target);
    const sleepers = processes.filter((pid) => !BLOCKED.includes(stateOf(target, pid)));
    // With none, it is only the pageout daemon that sleeps.
    if (sleepers.length === 0) return processes.some((pid) => readsConsole(target, pid));
    return sleepers.every((pid) => this.loopsForEver(pid));
  }

  /** Call it often while the CPU is busy. A process that waits for input is done only if no more can come. */
  spinnersAreDone(hasInputEnded: boolean): boolean {
    const { target } = this;
    if (target.machine.steps < this.nextLook) return false;
    this.nextLook = target.machine.steps + BUSY_STEPS;
    const processes = userProcesses(target);
    const spinners = processes.filter((pid) => !BLOCKED.includes(stateOf(target, pid)));
    return (
      spinners.includes(target.currentPid) &&
      spinners.every((pid) => this.loopsForEver(pid)) &&
      (hasInputEnded || !processes.some((pid) => readsConsole(target, pid)))
    );
  }

  /** A TypeScript process keeps its variables outside the machine, so there is no telling what it will do. */
  private loopsForEver(pid: Pid): boolean {
    const { code } = this.target;
    if (!code) return false;
    const { elf, symbolizer } = code;
    const isWaiting = (address: VirtualAddress): boolean => isOurWayToWait(code, address);
    const trace = this.target.site(pid).trace as readonly VirtualAddress[];
    const depth = trace.findIndex((address, index) => !isWaiting(address - Math.min(index, 1)));
    this.rules ??= new FrameRules(codeSections(elf), (address) => symbolizer.functionAt(address));
    // A process that waits for a frame is in PR_SLEEP too, but has not called sleep.
    const state = stateOf(this.target, pid);
    const isByChoice = ASLEEP.includes(state) ? depth > 0 : depth >= 0 && RUNNABLE.includes(state);
    return isByChoice && startsEmptyLoop(this.rules, trace[depth], isWaiting);
  }
}

/** Only libxc's functions are weak. A program's own `sleep10`, say, may do anything. */
function isOurWayToWait({ elf, symbolizer }: Code, address: VirtualAddress): boolean {
  const name = symbolizer.functionAt(address)?.name ?? "";
  return passesTime(name) && elf.symbols.some((symbol) => symbol.name === name && symbol.weak);
}
