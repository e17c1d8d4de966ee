// A replacement policy of the user's own.

import type { NamedPolicy, Policy } from "../../kernel/paging/policies/policy.ts";
import { UsageError } from "../base/usage-error.ts";
import { loadModule } from "./load-module.ts";

/** The number that srpolicy knows the user's policy by. No built-in policy has it. */
const OWN_POLICY = 100;
const HOOKS = ["victim", "loaded", "referenced", "removed", "tick", "annotate"] as const;

/**
 * Returns a function that runs the file afresh, so that no two simulations share its variables. `library` is what the
 * file gets when it imports "xinu-mem".
 */
export async function loadPolicy(file: string, library: object): Promise<() => NamedPolicy> {
  const { evaluate } = await loadModule(file, library);
  const make = (): NamedPolicy => namePolicy(evaluate().default as Policy, file);
  // A file that is no policy is refused now, before anything runs.
  make();
  return make;
}

export function namePolicy(policy: Policy | undefined, name: string): NamedPolicy {
  if (typeof policy?.victim !== "function")
    throw new UsageError(`${name} is no policy: it needs \`export default { victim(frames) { ... } }\``);
  const hooks = HOOKS.flatMap((hook) =>
    typeof policy[hook] === "function" ? [[hook, policy[hook].bind(policy)]] : [],
  );
  return { ...(Object.fromEntries(hooks) as Policy), name, id: OWN_POLICY, hasHand: true };
}
