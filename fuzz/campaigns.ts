import { calls } from "./calls.ts";
import { code } from "./code.ts";
import { devices } from "./devices.ts";
import { dumps } from "./dumps.ts";
import { elf } from "./elf.ts";
import { kernels } from "./kernels.ts";
import { Random } from "./random.ts";
import { realDumps } from "./real-dumps.ts";
import { refusal } from "./refusal.ts";
import { systemCode } from "./system-code.ts";
import { tables } from "./tables.ts";
import { traces } from "./traces.ts";

/** Each makes one case from its random choices, tries it, and says in a word how it ended. */
export const CAMPAIGNS = {
  code,
  calls,
  tables,
  elf,
  dumps,
  "real-dumps": realDumps,
  traces,
  devices,
  "system-code": systemCode,
  kernels,
} as const;
export type CampaignName = keyof typeof CAMPAIGNS;

export interface Case {
  readonly campaign: CampaignName;
  readonly seed: number;
}

/** Returns how the case ended. It throws only if it has found a bug. */
export function tryCase({ campaign, seed }: Case): Promise<string> {
  return CAMPAIGNS[campaign](new Random(seed)).catch(refusal);
}
