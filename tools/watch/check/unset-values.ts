import { identityIn, type ShadowWord, UNSET } from "../../../machine/shadow/rules.ts";
import type { Observation } from "../../findings/findings.ts";
import { Block, describeBlock, historyOf } from "./block.ts";
import type { Identities, Subject } from "./identities.ts";
import type { Reports } from "./reports.ts";
import { describeLocals } from "./variables/faults.ts";

/** Warns of values that were never set. One such value soon taints many, so each origin is reported once. */
export class UnsetValues {
  /** With the serial number that each had then, since a buffer's record serves one user after another. */
  private readonly reported = new WeakMap<Subject, number>();

  constructor(
    private readonly reports: Reports,
    private readonly identities: Identities,
  ) {}

  isNews(shadow: ShadowWord): boolean {
    const origin = this.originOf(shadow);
    return origin !== undefined && this.reported.get(origin) !== serialOf(origin);
  }

  /** `what` is the whole message. */
  report(shadow: ShadowWord, what: string): void {
    const origin = this.originOf(shadow);
    if (!origin || !this.isNews(shadow)) return;
    this.excuse(shadow);
    this.reports.addHere("uninitialised-value", () => ({
      kind: "uninitialised-value",
      severity: "warning",
      message: what,
      ...describeOrigin(origin),
    }));
  }

  /** For bytes that a wrong access has read, which has been reported for what it is. */
  excuse(shadow: ShadowWord): void {
    const origin = this.originOf(shadow);
    if (origin) this.reported.set(origin, serialOf(origin));
  }

  private originOf(shadow: ShadowWord): Subject | undefined {
    return (shadow & UNSET) === 0 ? undefined : this.identities.subjectOf(identityIn(shadow));
  }
}

function serialOf(origin: Subject): number {
  return origin instanceof Block ? origin.serial : 0;
}

function describeOrigin(origin: Subject): Pick<Observation, "related" | "notes"> {
  if (origin instanceof Block)
    return {
      related: historyOf(origin, `the value was in ${describeBlock(origin)}, which`).slice(0, 1),
      notes: [`${origin.source} does not clear memory, so this is whatever was there before`],
    };
  if (origin.kind !== "unset") return {};
  return {
    notes: [
      `the value came from ${describeLocals(origin.variables, origin.functionName)}`,
      "a local variable starts with whatever was on the stack",
    ],
  };
}
