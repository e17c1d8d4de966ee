import type { Pid } from "../../../../kernel/include/types.ts";
import type { Site } from "../../../findings/site.ts";
import { nameOf, readProcess } from "../../../state/processes.ts";
import type { Row } from "../../../state/row.ts";
import { rowOf } from "../../../state/tables.ts";
import type { Target } from "../../../state/target.ts";
import { fieldLabels, type Stage } from "./stage.ts";

interface Watched {
  readonly row: Row;
  readonly name: string;
  readonly site?: Site;
  /** Its prstate and prprio, as they were last drawn. */
  state?: number;
  priority?: number;
}

export class ProcessWatch {
  private readonly live = new Map<Pid, Watched>();
  private readonly labels: readonly string[];

  constructor(
    private readonly target: Target,
    private readonly stage: Stage,
  ) {
    this.labels = fieldLabels(target.layout, "procent");
  }

  add(pid: Pid, site?: Site): void {
    this.live.set(pid, { row: rowOf(this.target, "proctab", pid), name: nameOf(this.target, pid), site });
  }

  /** How a caption speaks of a process. */
  nameOf(pid: Pid): string {
    return this.live.get(pid)?.name || `pid ${pid}`;
  }

  refresh(): void {
    for (const [pid, watched] of this.live) {
      const { row, name, site } = watched;
      if (row.signed("prstate") === watched.state && row.signed("prprio") === watched.priority) continue;
      const { state, priority, semaphore } = readProcess(this.target, pid);
      watched.state = row.signed("prstate");
      watched.priority = priority;
      if (state === "PR_FREE") {
        this.live.delete(pid);
        this.stage.drop("process", row.address);
      } else
        this.stage.put(
          { kind: "process", ...row.extent, pid, name, state, priority, semaphore },
          site,
          this.labels,
        );
    }
  }
}
