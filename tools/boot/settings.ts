import type { Config } from "../../kernel/core/config.ts";
import { XINU_DEFAULTS } from "../../kernel/core/config.ts";
import { checkRanges, flagFor } from "../run/ranges.ts";

export type BootSettings = Pick<Config, "timingSeed" | "maxSteps" | "maxOutput">;

/** It is more than `run` allows, since a course's tests of a student's pager can take tens of billions. */
export const BOOT_MAX_STEPS = 100_000_000_000;

/** Checks those that are given, and fills in the others. */
export function bootSettings(given: Partial<BootSettings>): BootSettings {
  const { timingSeed = 0, maxSteps = BOOT_MAX_STEPS, maxOutput = XINU_DEFAULTS.maxOutput } = given;
  checkRanges({ timingSeed, maxSteps, maxOutput }, flagFor);
  return { timingSeed, maxSteps, maxOutput };
}
