// The flags that `run` and `replay` share.
import { Option } from "commander";
import { POLICIES } from "../../kernel/paging/policies/index.ts";
import { DEFAULT_CONFIG as DEFAULTS } from "../run/defaults.ts";
import { parseNumber } from "./values.ts";

export const POLICY_NAMES = POLICIES.map(({ name }) => name).join(", ");
/** What `replay` compares when there is no --policy. */
export const USUAL_POLICIES: readonly string[] = ["fifo", "lru", "second-chance", "global-clock", "opt"];

/** Makes --chances, --window and --seed. `seeded` says, for the help, what the seed decides. */
export function policyOptions(seeded: string): Option[] {
  return [
    new Option(
      "--chances <n>",
      `for nth-chance: the passes that a page may go unused (default: ${DEFAULTS.chances})`,
    ),
    new Option(
      "--window <n>",
      `for wsclock: the references for which a page stays in the working set (default: ${DEFAULTS.window})`,
    ),
    new Option("--seed <n>", `for ${seeded} (default: ${DEFAULTS.seed})`),
  ].map((option) => option.argParser(parseNumber));
}
