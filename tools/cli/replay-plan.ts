// Turns the flags of `replay` into a plan.
import { POLICIES, policyNamed } from "../../kernel/paging/policies/index.ts";
import type { NamedPolicy } from "../../kernel/paging/policies/policy.ts";
import { isScript } from "../base/files/kinds.ts";
import { UsageError } from "../base/usage-error.ts";
import * as library from "../library/index.ts";
import { loadPolicy } from "../load/own-policy.ts";
import type { Plan, PolicyMaker } from "../replay/plan.ts";
import { DEFAULT_CONFIG as DEFAULTS } from "../run/defaults.ts";
import { checkRanges, flagFor } from "../run/ranges.ts";
import { USUAL_POLICIES } from "./policy-flags.ts";

export interface PlanFlags extends Partial<Omit<Plan, "policies" | "compareWithOpt">> {
  readonly policy?: readonly string[];
}

const ALL = [...POLICIES.map(({ name }) => name), "opt"];

/** Returns the plan, and the names of its policies in the same order. */
export async function planFrom(flags: PlanFlags): Promise<{ plan: Plan; names: string[] }> {
  const { frames = [], workingSet, period } = flags;
  if (workingSet === undefined && frames.length === 0)
    throw new UsageError('say how many frames, as in: xinu-mem replay --refs "7 0 1 2" --frames 3,4');
  if (workingSet !== undefined && !(Number.isInteger(workingSet) && workingSet >= 1 && workingSet < 2 ** 31))
    throw new UsageError(`--working-set takes a window of 1 or more references, not ${workingSet}`);
  const { chances = DEFAULTS.chances, window = DEFAULTS.window, seed = DEFAULTS.seed } = flags;
  checkRanges({ chances, window, seed, period }, flagFor);

  const given = workingSet === undefined ? (flags.policy?.length ? flags.policy : USUAL_POLICIES) : [];
  const names = [...new Set(given.flatMap(policiesFor))];
  const plan = {
    policies: await Promise.all(names.map(makerFor)),
    frames,
    chances,
    window,
    seed,
    period,
    workingSet,
    loadUnmarked: flags.loadUnmarked ?? false,
    steps: flags.steps ?? false,
    compareWithOpt: workingSet === undefined,
  };
  return { plan, names };
}

/** The policies that one word of --policy stands for, each under its usual name. */
function policiesFor(given: string): string[] {
  if (isScript(given)) return [given];
  const name = given.toLowerCase().replaceAll(/[_ ]/g, "-");
  if (name === "all") return ALL;
  const found = name === "opt" ? name : policyNamed(name)?.name;
  if (found) return [found];
  throw new UsageError(`there is no policy ${given}; choose from ${ALL.join(", ")}, or name a .ts file`);
}

async function makerFor(name: string): Promise<PolicyMaker | "opt"> {
  if (name === "opt") return name;
  const policy = policyNamed(name);
  return policy ? (): NamedPolicy => policy : loadPolicy(name, library);
}
