// Copy-on-write puts off each copy until the page is written, so a page that is never written is never copied.
import type { Process, System } from "../library/index.ts";
import { type Experiment, rounded, rowWith } from "./experiment.ts";
import { mapPages, simulate, writeEach } from "./workload.ts";

type Row = {
  copying: "eager" | "on write";
  written: number;
  copies: number;
  forkUs: number;
  totalUs: number;
};

const SHARES_WRITTEN = [0, 1 / 4, 1 / 2, 1];

/** It stays alive, so the parent never has the pages to itself again. */
function* child(sys: System): Process {
  yield* sys.receive();
}

function trial(copying: Row["copying"], size: number, written: number): Row {
  const row: Row = { copying, written, copies: 0, forkUs: 0, totalUs: 0 };

  // There are frames to spare, so nothing is evicted.
  simulate({ unix: true, eagerFork: copying === "eager", frames: 3 * size + 16 }, function* (sys): Process {
    const pages = yield* mapPages(sys, size);
    yield* writeEach(sys, pages);
    const start = yield* sys.microseconds();
    const pid = yield* sys.fork(child);
    row.forkUs = (yield* sys.microseconds()) - start;
    yield* writeEach(sys, pages.slice(0, written));
    row.totalUs = (yield* sys.microseconds()) - start;
    row.copies = yield* sys.vmstat("copies");
    yield* sys.kill(pid);
  });
  return row;
}

export const fork: Experiment<Row> = {
  name: "fork",
  question: "What does fork cost, with and without copy-on-write?",
  size: { name: "pages", usual: 256, least: 4, most: 4096 },
  headings: {
    copying: "copying",
    written: "pages written",
    copies: "pages copied",
    forkUs: "us to fork",
    totalUs: "us with the writes",
  },
  chart: { up: "totalUs", across: "written", lines: "copying" },

  setup: (pages) =>
    `A process with ${pages} pages in memory forks, and then writes to some of them while its child waits.`,

  measure: (pages) =>
    (["eager", "on write"] as const).flatMap((copying) =>
      SHARES_WRITTEN.map((share) => trial(copying, pages, Math.round(share * pages))),
    ),

  conclude(rows): string {
    const eager = rowWith(rows, { copying: "eager", written: 0 });
    const lazy = rowWith(rows, { copying: "on write", written: 0 });
    const [eagerAll, lazyAll] = [rowWith(rows, { copying: "eager" }), rowWith(rows, { copying: "on write" })];
    return (
      `If nothing is written, an eager fork copies ${eager.copies} pages and copy-on-write ${lazy.copies}, ` +
      `and the eager one takes ${rounded(eager.totalUs / lazy.totalUs)} times as long. If every ` +
      `page is, the ratio is ${rounded(eagerAll.totalUs / lazyAll.totalUs)}.`
    );
  },
};
