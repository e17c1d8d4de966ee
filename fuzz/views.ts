// Everything that `inspect` can show of a dump.
import type { Dump } from "../tools/state/dump.ts";
import { inspect } from "../tools/state/inspection/inspect.ts";
import {
  chosenViews,
  differenceView,
  UNIX_FLAGS,
  type ViewFlags,
} from "../tools/views/inspect/text/index.ts";
import { showSummary } from "../tools/views/inspect/text/summary.ts";
import { dumpPage } from "../tools/views/page/page.ts";
import type { Random } from "./random.ts";
import { orRefused } from "./refusal.ts";

const PARTS = [
  ...["freeList", "pools", "allocations", "processes", "semaphores", "queues", "frames", "swap", "problems"],
  ...["pageTables", ...UNIX_FLAGS],
];

/** Returns whether the dump has problems. `earlier` is the other side of --diff. */
export function showEveryView(random: Random, dump: Dump, earlier?: Dump): string {
  const inspection = inspect(dump);
  JSON.stringify(inspection);
  showSummary(inspection);
  dumpPage(dump, inspection, "fuzz");
  differenceView(earlier ? inspect(earlier) : inspection, inspection).text();

  const address = (): string =>
    String(random.pick([0x10000, 0x100000, 0x400000, 0x1000000, random.edge()]) + random.below(0x4000));
  const pid = random.pick([undefined, ...inspection.processes.map(({ pid }) => pid)]);
  const choices: ViewFlags[] = [
    ...PARTS.map((part) => ({ [part]: true })),
    ...[{ translate: address() }, { what: address() }, { hex: address() }],
  ];
  // A view that does not suit the dump is refused, which must not keep the rest from being tried.
  for (const flags of choices)
    orRefused(() => chosenViews(dump, inspection, { ...flags, pid }).map(({ text }) => text()));
  return inspection.problems.length > 0 ? "problems" : "sound";
}

/** A program must not be able to send escape sequences to the terminal through a diagnostic. */
export function checkPrintable(text: string): void {
  if (/[^\n\t\P{Cc}]/u.test(text)) throw new Error(`a control character is in ${JSON.stringify(text)}`);
}
