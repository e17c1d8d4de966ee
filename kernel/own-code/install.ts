// Fits a program's own kernel code into a machine: first its profile, and then, before boot, its kernel.

import type { Image, Kernel } from "../core/kernel.ts";
import type { Profile } from "../core/profile.ts";
import { OWN_POLICY_FUNCTION, type ReplaceableCall } from "../include/abi.ts";
import type { Scripts } from "../programs/script-calls.ts";
import type { Program, Replacements } from "../programs/system.ts";
import { cPolicy } from "./c-policy.ts";
import { redirect, replacedIn } from "./c-routines.ts";
import { rowWith } from "./callers.ts";
import { OwnCode, type Routines } from "./own-code.ts";

/** The profile with the program's calls in its table. `policy` names the program's policy, if it has one. */
export function withOwnCode(
  profile: Profile,
  image: Image | undefined,
  scripted: Replacements,
): { profile: Profile; policy?: string } {
  const names = [...Object.keys(scripted), ...(image ? replacedIn(image) : []).map(({ name }) => name)];
  const chooser = image?.symbol(OWN_POLICY_FUNCTION);
  const own = chooser === undefined ? [] : [cPolicy(chooser)];
  const calls = profile.calls.map((row) => rowWith(names, row));
  return { profile: { ...profile, calls, policies: [...profile.policies, ...own] }, policy: own[0]?.name };
}

export function installOwnCode(kernel: Kernel, scripts: Scripts, scripted: Replacements): void {
  const routines: Routines = {};
  for (const replaced of replacedIn(kernel.image)) routines[replaced.name] = redirect(kernel, replaced);
  for (const [name, body] of Object.entries(scripted) as [ReplaceableCall, Program<never>][])
    routines[name] = scripts.routine(name, body);
  if (Object.keys(routines).length > 0) kernel.own = new OwnCode(kernel, routines);
}
