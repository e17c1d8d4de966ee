import type { Pid } from "../../kernel/include/types.ts";
import { describeProcess, labelOf, stateOf } from "../state/processes.ts";
import type { LiveTarget } from "../state/target.ts";

/** Swapping in a process that is in one of these states would not let it run. */
const BLOCKED_BY_CHOICE = ["PR_WAIT", "PR_RECV", "PR_RECTIM", "PR_SUSP"];

/**
 * What each process is doing, where its state alone would mislead: one in waitpid is in PR_RECV, and one that
 * waits for a frame or to be swapped in is in PR_SLEEP. Attach it before the run starts.
 */
export class Activities {
  /** By pid, the argument of its latest call, if that is waitpid. */
  private readonly awaited: (Pid | undefined)[] = [];
  private readonly swappedOut = new Set<Pid>();

  constructor(private readonly target: LiveTarget) {
    if (!target.layout.unix) return;
    target.listen({
      called: (name, args): void => {
        this.awaited[target.currentPid] = name === "waitpid" ? Number(args[0]) : undefined;
      },
      swappedOut: (pid): void => void this.swappedOut.add(pid),
      swappedIn: (pid): void => void this.swappedOut.delete(pid),
      ending: (pid): void => void this.swappedOut.delete(pid),
    });
  }

  awaitedProcess(pid: Pid): Pid | undefined {
    return stateOf(this.target, pid) === "PR_RECV" ? this.awaited[pid] : undefined;
  }

  /** `pid 2 ("main") waits for pid 3 ("child") to end`. */
  describe(pid: Pid): string {
    const { target } = this;
    const [label, awaited] = [labelOf(target, pid), this.awaitedProcess(pid)];
    if (awaited !== undefined && awaited <= 0) return `${label} waits for any of its children to end`;
    if (awaited !== undefined) return `${label} waits for ${labelOf(target, awaited)} to end`;
    if (this.swappedOut.has(pid) && !BLOCKED_BY_CHOICE.includes(stateOf(target, pid)))
      return `${label} is swapped out by load control`;
    if (target.frames?.spaceOf(pid).signed("vwaiting")) return `${label} waits for a frame`;
    return describeProcess(target, pid);
  }
}
