// Tries the cases that the watchdog sends, in a process that can be ended if one of them hangs.
import { MIB } from "../kernel/core/config.ts";
import { type Case, tryCase } from "./campaigns.ts";
import type { Verdict } from "./watchdog.ts";

/** The heap has a limit of its own. This one is for typed arrays too. */
const MOST_BYTES = 1024 * MIB;

process.on("message", async (next: Case) => {
  const verdict = await tryCase(next).then(
    (ending): Verdict => ({ ending }),
    (error: unknown): Verdict => ({
      failure: (error instanceof Error && error.stack) || `it threw ${JSON.stringify(error)}`,
    }),
  );
  const peak = process.resourceUsage().maxRSS * 1024;
  process.send?.(
    peak > MOST_BYTES ? { failure: `it took ${Math.round(peak / MIB)} MiB`, spent: true } : verdict,
  );
});
