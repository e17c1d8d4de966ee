import { observe } from "../../kernel/core/events.ts";
import type { Kernel } from "../../kernel/core/kernel.ts";
import { PR_RECTIM, PR_RECV, PR_SUSP, PR_WAIT } from "../../kernel/include/constants.ts";
import type { Pid } from "../../kernel/include/types.ts";
import { vment } from "../../kernel/paging/layouts.ts";
import { processLabel } from "../../kernel/process/label.ts";
import { getpid, stateOf } from "../../kernel/process/proctab.ts";
import type { Ram } from "../../machine/ram.ts";
import { describeProcess } from "../state/waits.ts";

/**
 * What each process is doing, where its state alone would mislead: one in waitpid is in PR_RECV, and one that
 * waits for a frame or to be swapped in is in PR_SLEEP. Attach it before the run starts.
 */
export class Activities {
  /** By pid, the argument of its latest call, if that is waitpid. */
  private readonly awaited: (Pid | undefined)[] = [];
  private readonly swappedOut = new Set<Pid>();

  constructor(private readonly kernel: Kernel) {
    if (!kernel.config.unix) return;
    observe(kernel.on, {
      called: (name, args): void => {
        this.awaited[getpid(kernel)] = name === "waitpid" ? Number(args[0]) : undefined;
      },
      swappedOut: (pid): void => void this.swappedOut.add(pid),
      swappedIn: (pid): void => void this.swappedOut.delete(pid),
      ending: (pid): void => void this.swappedOut.delete(pid),
    });
  }

  awaitedProcess(pid: Pid): Pid | undefined {
    return stateOf(this.kernel.ram, pid) === PR_RECV ? this.awaited[pid] : undefined;
  }

  /** `pid 2 ("main") waits for pid 3 ("child") to end`. */
  describe(pid: Pid): string {
    const { ram, map } = this.kernel;
    const [label, awaited] = [processLabel(ram, pid), this.awaitedProcess(pid)];
    if (awaited !== undefined) return `${label} waits for ${processLabel(ram, awaited)} to end`;
    if (this.swappedOut.has(pid) && !isBlockedByChoice(ram, pid))
      return `${label} is swapped out by load control`;
    if (ram.i32(map.vmtab.at(pid) + vment.vwaiting)) return `${label} waits for a frame`;
    return describeProcess(ram, pid);
  }
}

/** Swapping such a process in would not let it run. */
function isBlockedByChoice(ram: Ram, pid: Pid): boolean {
  return [PR_WAIT, PR_RECV, PR_RECTIM, PR_SUSP].includes(stateOf(ram, pid));
}
