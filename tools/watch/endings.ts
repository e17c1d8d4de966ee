// The findings for a run that ends in a deadlock, at a limit or at Ctrl-C.

import type { Fault } from "../../kernel/core/events.ts";
import type { Pid } from "../../kernel/include/types.ts";
import type { Observation, RelatedSite } from "../findings/findings.ts";
import { poolCountedBy } from "../state/pools.ts";
import { readProcess, userProcesses } from "../state/processes.ts";
import type { LiveTarget } from "../state/target.ts";
import { Activities } from "./activities.ts";

export class Endings {
  /** By pid, the step at which each process last blocked on a semaphore. */
  private readonly blockedAt: number[] = [];
  private readonly activities: Activities;

  constructor(private readonly target: LiveTarget) {
    this.activities = new Activities(target);
    target.listen({
      blocked: (): void => {
        this.blockedAt[target.currentPid] = target.machine.steps;
      },
    });
  }

  /** It is reported at the process most likely to be the cause, and lists the others. */
  deadlock(stuck: readonly Pid[], holders: readonly RelatedSite[]): Observation {
    const { target } = this;
    const suspicion = (pid: Pid): number => {
      const { state, semaphore } = readProcess(target, pid);
      if (semaphore !== null) return poolCountedBy(target, semaphore) === undefined ? 3 : 4;
      if (this.activities.awaitedProcess(pid) !== undefined) return 1;
      return state === "PR_SUSP" ? 0 : 2;
    };
    // Of two that wait for each other, the later closed the circle.
    const lateness = (pid: Pid): number => this.blockedAt[pid] ?? 0;
    const [first, ...others] = stuck.toSorted(
      (a, b) => suspicion(b) - suspicion(a) || lateness(b) - lateness(a),
    );
    if (first === undefined)
      return { kind: "deadlock", message: "no process is left, but prcount says that some are" };
    return {
      kind: "deadlock",
      message: `no process can ever run again: ${this.activities.describe(first)}`,
      site: this.target.site(first),
      related: [...this.whereEachIs(others), ...holders],
    };
  }

  limit(fault: Fault): Observation {
    const all = userProcesses(this.target);
    const current = this.target.currentPid;
    // Neither the null process nor the pageout daemon is at fault, nor one that only waits for another to end.
    const working = all.filter((pid) => this.activities.awaitedProcess(pid) === undefined);
    const first = all.includes(current) ? current : (working[0] ?? all[0] ?? current);
    return {
      ...fault,
      site: this.target.site(first),
      related: this.whereEachIs(all.filter((pid) => pid !== first)),
    };
  }

  whereEachIs(pids: readonly Pid[]): RelatedSite[] {
    return pids.map((pid) => ({ message: this.activities.describe(pid), site: this.target.site(pid) }));
  }
}
