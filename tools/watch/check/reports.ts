// Stands between the parts of the checker and the findings of the run, to add what all of them may need.

import { STACKMAGIC } from "../../../kernel/include/constants.ts";
import { hex } from "../../../kernel/include/hex.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import type { Findings, Observation } from "../../findings/findings.ts";
import type { Site } from "../../findings/site.ts";
import type { LiveTarget } from "../../state/target.ts";

/** How far into a struct or an array an access through STACKMAGIC is recognised. */
const MAGIC_REACH = 4096;

export class Reports {
  /** The processes that have jumped into what is not code. What they do then is not their program's doing. */
  private readonly derailed = new Set<Pid>();
  private readonly creations: (Site | undefined)[] = [];

  constructor(
    private readonly target: LiveTarget,
    private readonly findings: Findings,
  ) {
    target.listen({
      created: (pid): void => {
        this.derailed.delete(pid);
        this.creations[pid] = target.code && target.site();
      },
    });
  }

  get isDerailed(): boolean {
    return this.derailed.size > 0 && this.derailed.has(this.target.currentPid);
  }

  get anyDerailed(): boolean {
    return this.derailed.size > 0;
  }

  private get canJudge(): boolean {
    return !this.isDerailed && this.target.memory.isFlat;
  }

  /** Reports a wild jump, and nothing more for the current process. */
  derail(jump: Observation): void {
    this.add(jump);
    this.derailed.add(this.target.currentPid);
  }

  add(observation: Observation): void {
    if (this.canJudge) this.findings.add(this.explained(observation));
  }

  /** See `Findings.addHere`. */
  addHere(topic: string, describe: () => Observation): void {
    if (this.canJudge) this.findings.addHere(topic, () => this.explained(describe()));
  }

  /** A function that has more parameters than create gave it finds STACKMAGIC in the first that is missing. */
  explained(observation: Observation): Observation {
    const { address = 0, related = [], notes = [] } = observation;
    const site = this.creations[this.target.currentPid];
    if (!site || address < STACKMAGIC || address >= STACKMAGIC + MAGIC_REACH) return observation;
    const cause = `${hex(STACKMAGIC)} is STACKMAGIC, which lies just above a process's arguments: create's count of arguments, nargs, is smaller than the function needs`;
    return {
      ...observation,
      related: [...related, { message: "the process was created", site }],
      notes: [cause, ...notes],
    };
  }
}
