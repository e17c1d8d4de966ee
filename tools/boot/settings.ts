import type { Config } from "../../kernel/core/config.ts";
import { XINU_DEFAULTS } from "../../kernel/core/config.ts";
import { checkRanges, flagFor } from "../run/ranges.ts";

export type BootSettings = Pick<Config, "timingSeed" | "maxSteps" | "maxOutput">;

/** Checks those that are given, and fills in the others. */
export function bootSettings(given: Partial<BootSettings>): BootSettings {
  const { timingSeed = 0, maxSteps = XINU_DEFAULTS.maxSteps, maxOutput = XINU_DEFAULTS.maxOutput } = given;
  checkRanges({ timingSeed, maxSteps, maxOutput }, flagFor);
  return { timingSeed, maxSteps, maxOutput };
}
