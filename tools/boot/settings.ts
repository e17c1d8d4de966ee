import type { Config } from "../../kernel/core/config.ts";
import { XINU_DEFAULTS } from "../../kernel/core/config.ts";
import { CYCLES_PER_MILLISECOND } from "../../machine/pc/clock.ts";
import { checkRanges, flagFor } from "../run/ranges.ts";

export type BootSettings = Pick<Config, "timingSeed" | "maxSteps" | "maxOutput">;

/** A hundred simulated seconds of work, as under `run`, whose CPU is slower. */
export const BOOT_MAX_STEPS = 100_000 * CYCLES_PER_MILLISECOND;

/** Checks those that are given, and fills in the others. */
export function bootSettings(given: Partial<BootSettings>): BootSettings {
  const { timingSeed = 0, maxSteps = BOOT_MAX_STEPS, maxOutput = XINU_DEFAULTS.maxOutput } = given;
  checkRanges({ timingSeed, maxSteps, maxOutput }, flagFor);
  return { timingSeed, maxSteps, maxOutput };
}
