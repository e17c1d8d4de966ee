// A scan uses each page once, but to a policy that goes by recency those pages look better than a working set that
// was used a little earlier.
import { RECLAIM_MODES } from "../../kernel/unix/settings.ts";
import { MAP_SHARED, NBPG, NULL, O_RDONLY, PROT_READ, type Process } from "../library/index.ts";
import { type Experiment, rounded } from "./experiment.ts";
import { mapPages, pagesFrom, readEach, simulate, writeEach } from "./workload.ts";

type Row = {
  reclaim: (typeof RECLAIM_MODES)[number];
  scanned: number;
  refaults: number;
  lostPercent: number;
};

/** As multiples of the frames: the working set, and the pages scanned between one use of it and the next. */
const WORKING_SET = 1 / 4;
const SCANS = [1 / 2, 3 / 4, 1, 2];
const ROUNDS = 4;
/** Rounds with short scans come before each measurement, so that a policy can learn the working set's worth. */
const WARM_UP = 8;

function trials(reclaim: Row["reclaim"], frames: number): Row[] {
  const size = Math.floor(WORKING_SET * frames);
  const scans = SCANS.map((multiple) => Math.floor(multiple * frames));
  const filePages = scans.reduce((sum, scanned) => sum + WARM_UP * size + ROUNDS * scanned, 0);
  const rows: Row[] = [];

  simulate({ reclaim, frames, files: { big: new Uint8Array(filePages * NBPG) } }, function* (sys): Process {
    const workingSet = yield* mapPages(sys, size);
    const fd = yield* sys.open("big", O_RDONLY);
    const unread = pagesFrom(
      yield* sys.mmap(NULL, filePages * NBPG, PROT_READ, MAP_SHARED, fd, 0),
      filePages,
    );

    /** Returns how many pages of the working set had to be read back. */
    function* rounds(count: number, scanned: number): Process<number> {
      const before = yield* sys.vmstat("swapReads");
      for (let round = 0; round < count; round++) {
        yield* readEach(sys, unread.splice(0, scanned));
        yield* writeEach(sys, workingSet);
      }
      return (yield* sys.vmstat("swapReads")) - before;
    }

    for (const scanned of scans) {
      yield* rounds(WARM_UP, size);
      const refaults = yield* rounds(ROUNDS, scanned);
      rows.push({ reclaim, scanned, refaults, lostPercent: rounded((100 * refaults) / (ROUNDS * size)) });
    }
  });
  return rows;
}

export const scan: Experiment<Row> = {
  name: "scan",
  question: "Does a large sequential scan evict a working set?",
  size: { name: "frames", usual: 64, least: 16, most: 128 },
  headings: {
    reclaim: "reclaim",
    scanned: "pages in a scan",
    refaults: "pages read back",
    lostPercent: "% of the set lost",
  },
  chart: { up: "lostPercent", across: "scanned", lines: "reclaim" },

  setup: (frames) =>
    `With ${frames} frames, a process scans the next part of a mapped file, and then writes to its working set of ` +
    `${Math.floor(WORKING_SET * frames)} anonymous pages. After a warm-up, it does so ${ROUNDS} times.`,

  measure: (frames) => RECLAIM_MODES.flatMap((reclaim) => trials(reclaim, frames)),

  conclude(rows): string {
    const limits = RECLAIM_MODES.map((reclaim) => {
      const ruinous = rows.find((row) => row.reclaim === reclaim && row.lostPercent > 50);
      return `${ruinous ? `${ruinous.scanned} pages` : "none of these"} under ${reclaim}`;
    });
    return `The shortest scan that evicts most of the working set is ${limits.join(", ")}.`;
  },
};
