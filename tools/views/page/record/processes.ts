import * as constants from "../../../../kernel/include/constants.ts";
import { proctab } from "../../../../kernel/include/globals.ts";
import { procent } from "../../../../kernel/include/layouts.ts";
import type { Pid } from "../../../../kernel/include/types.ts";
import { processName } from "../../../../kernel/process/label.ts";
import { priorityOf, stateOf } from "../../../../kernel/process/proctab.ts";
import type { Ram } from "../../../../machine/ram.ts";
import type { Site } from "../../../state/locator.ts";
import { awaitedSemaphore } from "../../../state/waits.ts";
import { fieldLabels, type Stage } from "./stage.ts";

const LABELS = fieldLabels("procent", procent);
const STATE_NAMES = new Map<unknown, string>(
  Object.entries(constants).flatMap(([name, value]) => (name.startsWith("PR_") ? [[value, name]] : [])),
);

interface Watched {
  readonly name: string;
  readonly site?: Site;
  /** Its prstate and prprio, which share a word, as they were last drawn. */
  drawn?: number;
}

export class ProcessWatch {
  private readonly live = new Map<Pid, Watched>();

  constructor(
    private readonly ram: Ram,
    private readonly stage: Stage,
  ) {}

  add(pid: Pid, site?: Site): void {
    this.live.set(pid, { name: processName(this.ram, pid), site, drawn: undefined });
  }

  /** How a caption speaks of a process. */
  nameOf(pid: Pid): string {
    return this.live.get(pid)?.name || `pid ${pid}`;
  }

  refresh(): void {
    for (const [pid, watched] of this.live) {
      const address = proctab.at(pid);
      const word = this.ram.i32(address + procent.prstate);
      if (word === watched.drawn) continue;
      watched.drawn = word;
      const state = stateOf(this.ram, pid);
      if (state === constants.PR_FREE) {
        this.live.delete(pid);
        this.stage.drop("process", address);
        continue;
      }
      this.stage.put(
        {
          kind: "process",
          address,
          length: procent.size,
          pid,
          name: watched.name,
          state: STATE_NAMES.get(state) ?? `state ${state}`,
          priority: priorityOf(this.ram, pid),
          semaphore: awaitedSemaphore(this.ram, pid) ?? null,
        },
        watched.site,
        LABELS,
      );
    }
  }
}
