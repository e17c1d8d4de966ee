// A run on a machine of random settings, with a random choice of the observers that `run` can attach.
import type { Config } from "../kernel/core/config.ts";
import type { Profile } from "../kernel/core/profile.ts";
import { ALLOCATION_MODES, RECLAIM_MODES } from "../kernel/unix/settings.ts";
import { ElfFile } from "../tools/binary/elf/elf-file.ts";
import { readCore } from "../tools/dump/core/read-core.ts";
import { endReason } from "../tools/dump/core/reasons.ts";
import { writeCore } from "../tools/dump/core/write-core.ts";
import { renderFinding } from "../tools/findings/render.ts";
import type { LoadedProgram } from "../tools/load/program.ts";
import { configure } from "../tools/run/configure.ts";
import { Run } from "../tools/run/run.ts";
import { renderRepeats, renderStatistics, renderWaiting } from "../tools/run/summary.ts";
import type { SupervisedRun } from "../tools/run/supervised-run.ts";
import { recordTrace } from "../tools/run/trace-out.ts";
import { recordPage } from "../tools/views/page/page.ts";
import { explain } from "../tools/watch/commentary/explain.ts";
import { strace } from "../tools/watch/commentary/strace.ts";
import type { Random } from "./random.ts";
import { checkPrintable, showEveryView } from "./views.ts";

export const MAX_STEPS = 600_000;
/** The limit is looked at between pieces of work, and no piece may be longer than this. */
const MOST_OVERRUN = 3_000_000;

export function startRun(random: Random, program: LoadedProgram, profile: Profile): Run {
  return new Run(program, configure(settings(random, profile), String, profile), {
    profile,
    check: random.oneIn(2),
    output: (): void => {},
    finding: (finding): void => checkPrintable(renderFinding(finding, false)),
  });
}

/** Returns how the run ended. */
export function finishWatched(random: Random, run: SupervisedRun): string {
  const ignore = (): void => {};
  if (random.oneIn(4)) explain(run.target, ignore);
  const endStrace = random.oneIn(4) ? strace(run.target, ignore) : undefined;
  const endTrace = random.oneIn(8) ? recordTrace(run, ignore) : undefined;
  const page = random.oneIn(5) ? recordPage(run, "fuzz") : undefined;
  const dumps = random.oneIn(6);
  let core: Uint8Array | undefined;
  if (dumps)
    run.target.listen({
      fault: ({ kind }, fatal): void => {
        if (!fatal) core ??= writeCore(run, kind);
      },
    });

  const report = run.finish();
  endStrace?.();
  endTrace?.();
  page?.(report);
  checkPrintable(renderWaiting(report) + renderRepeats(report.findings) + renderStatistics(report.stats));
  if ((report.stats.steps ?? 0) > MAX_STEPS + MOST_OVERRUN)
    throw new Error(`it ran for ${report.stats.steps} steps, with a limit of ${MAX_STEPS}`);
  if (dumps) showEveryView(random, reopened(core ?? writeCore(run, endReason(report))));
  return report.outcome === "completed" ? report.outcome : (report.findings.at(-1)?.kind ?? report.outcome);
}

/** However damaged the machine, its dump must be one that `inspect` accepts. */
function reopened(core: Uint8Array): ReturnType<typeof readCore> {
  try {
    return readCore(new ElfFile(core));
  } catch (cause) {
    throw new Error(`our own dump is refused: ${cause}`, { cause });
  }
}

function settings(random: Random, profile: Profile): Partial<Config> {
  const isCourse = profile.name !== "stock" && profile.name !== "unix";
  const common = {
    maxSteps: MAX_STEPS,
    maxOutput: 1 << 20,
    timingSeed: random.pick([0, random.word()]),
    tlbTagged: random.oneIn(4),
    diskLatency: random.pick([0, 0.01, 1]),
  };
  if (isCourse) return { ...common, frames: random.pick([undefined, 12, 20]) };
  const paging = { ...common, policy: random.pick(profile.policies).name, pae: random.oneIn(4) };
  const swapPages = random.pick([4, 256, 256]);
  if (profile.name === "stock") return { ...paging, swapPages, frames: random.pick([1, 3, 8, 64]) };
  return {
    ...paging,
    swapPages,
    unix: true,
    frames: random.pick([8, 12, 16, 24, 64]),
    reclaim: random.pick(RECLAIM_MODES),
    allocation: random.pick(ALLOCATION_MODES),
    loadControl: random.oneIn(3),
    eagerFork: random.oneIn(4),
    readErrors: random.pick([0, 0, 0.2]),
    writeErrors: random.pick([0, 0, 0.2, 1]),
  };
}
