// The findings for a run that ends in a deadlock, at a limit or at Ctrl-C.

import { type Fault, observe } from "../../kernel/core/events.ts";
import type { Kernel } from "../../kernel/core/kernel.ts";
import { PR_SUSP } from "../../kernel/include/constants.ts";
import type { Pid } from "../../kernel/include/types.ts";
import { getpid, stateOf } from "../../kernel/process/proctab.ts";
import type { Observation, RelatedSite } from "../findings/findings.ts";
import type { Locator } from "../state/locator.ts";
import { userProcesses } from "../state/processes.ts";
import { awaitedPool, awaitedSemaphore } from "../state/waits.ts";
import { Activities } from "./activities.ts";

export class Endings {
  /** By pid, the step at which each process last blocked on a semaphore. */
  private readonly blockedAt: number[] = [];
  private readonly activities: Activities;

  constructor(
    private readonly kernel: Kernel,
    private readonly locator: Locator,
  ) {
    this.activities = new Activities(kernel);
    observe(kernel.on, {
      blocked: (): void => {
        this.blockedAt[getpid(kernel)] = kernel.machine.steps;
      },
    });
  }

  /** It is reported at the process most likely to be the cause, and lists the others. */
  deadlock(holders: readonly RelatedSite[]): Observation {
    const { ram } = this.kernel;
    const suspicion = (pid: Pid): number => {
      if (awaitedPool(ram, pid) !== undefined) return 4;
      if (awaitedSemaphore(ram, pid) !== undefined) return 3;
      if (this.activities.awaitedProcess(pid) !== undefined) return 1;
      return stateOf(ram, pid) === PR_SUSP ? 0 : 2;
    };
    // Of two that wait for each other, the later closed the circle.
    const lateness = (pid: Pid): number => this.blockedAt[pid] ?? 0;
    const [first, ...others] = userProcesses(ram).sort(
      (a, b) => suspicion(b) - suspicion(a) || lateness(b) - lateness(a),
    );
    if (first === undefined)
      return { kind: "deadlock", message: "no process is left, but prcount says that some are" };
    return {
      kind: "deadlock",
      message: `no process can ever run again: ${this.activities.describe(first)}`,
      site: this.locator.site(first),
      related: [...this.whereEachIs(others), ...holders],
    };
  }

  limit(fault: Fault): Observation {
    const all = userProcesses(this.kernel.ram);
    const current = getpid(this.kernel);
    // Neither the null process nor the pageout daemon is at fault, nor one that only waits for another to end.
    const working = all.filter((pid) => this.activities.awaitedProcess(pid) === undefined);
    const first = all.includes(current) ? current : (working[0] ?? all[0] ?? current);
    return {
      ...fault,
      site: this.locator.site(first),
      related: this.whereEachIs(all.filter((pid) => pid !== first)),
    };
  }

  private whereEachIs(pids: readonly Pid[]): RelatedSite[] {
    return pids.map((pid) => ({ message: this.activities.describe(pid), site: this.locator.site(pid) }));
  }
}
