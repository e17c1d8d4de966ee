// Notes on flags that have no effect, such as --chances without nth-chance, so that no one thinks that they
// were applied.
import type { Config } from "../../kernel/core/config.ts";
import { flagFor } from "../run/ranges.ts";

type Given<Key extends keyof Config> = { readonly [K in Key]?: unknown };

/** Each setting, and the one policy that reads it. */
const POLICY_SETTINGS = [
  ["chances", "nth-chance"],
  ["window", "wsclock"],
  ["period", "aging"],
] as const;

/** Each setting, the setting that it depends on, and the values of that one which give it an effect. */
const MODE_SETTINGS = [
  ["policy", "reclaim", ["policy"]],
  ["freeTarget", "reclaim", ["bsd"]],
  ["writeBatch", "reclaim", ["bsd", "linux"]],
  ["pffInterval", "allocation", ["pff"]],
] as const;

export function notesOnPolicyFlags(
  given: Given<(typeof POLICY_SETTINGS)[number][0]>,
  policies: readonly string[],
): string {
  return POLICY_SETTINGS.filter(([key, policy]) => given[key] !== undefined && !policies.includes(policy))
    .map(([key, policy]) => `note: ${flagFor(key)} has an effect only under the policy ${policy}\n`)
    .join("");
}

export function notesOnModeFlags(given: Given<(typeof MODE_SETTINGS)[number][0]>, config: Config): string {
  return MODE_SETTINGS.filter(
    ([key, mode, values]) => given[key] !== undefined && !values.some((value) => value === config[mode]),
  )
    .map(
      ([key, mode, values]) =>
        `note: ${flagFor(key)} has an effect only with ${flagFor(mode)} ${values.join(" or ")}\n`,
    )
    .join("");
}
