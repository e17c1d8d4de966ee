// A TLB whose entries do not say whose they are must be flushed at each switch of address space. A tagged one keeps
// them, which helps for as long as the pages of all the processes fit in it.
import { boot, INITPRIO, MINSTK, NBPG, type Process, type System } from "../library/index.ts";
import { type Experiment, rounded, rowWith } from "./experiment.ts";
import { pagesFrom, readEach } from "./workload.ts";

type Row = { tlb: "flushed" | "tagged"; processes: number; missPercent: number };

/** The pages of this many processes fill the TLB. */
const FIT = 4;
const CROWDS = [1, 2, 4, 8];
const TURNS = 20;
/** These first turns take the page faults, and are not counted. */
const WARM_UP = 4;
const PASSES = 2;

function trial(tlb: Row["tlb"], tlbEntries: number, processes: number): Row {
  const xinu = boot({ tlbEntries, tlbTagged: tlb === "tagged", check: false });
  const size = tlbEntries / FIT;
  let [reads, misses] = [0, 0];

  function* worker(sys: System): Process {
    const pages = pagesFrom(yield* sys.vgetmem(size * NBPG), size);
    for (let turn = -WARM_UP; turn < TURNS; turn++) {
      const before = xinu.stats.tlbMisses;
      for (let pass = 0; pass < PASSES; pass++) yield* readEach(sys, pages);
      if (turn >= 0) {
        reads += PASSES * size;
        misses += xinu.stats.tlbMisses - before;
      }
      yield* sys.yield();
    }
  }

  // Their priority is below main's, so they start together when it ends.
  for (let made = 0; made < processes; made++)
    xinu.resume(xinu.vcreate(worker, MINSTK, size, INITPRIO - 1, "worker"));
  xinu.run();
  return { tlb, processes, missPercent: rounded((100 * misses) / reads) };
}

export const tlb: Experiment<Row> = {
  name: "tlb",
  question: "How many misses does a tagged TLB save?",
  size: { name: "tlbEntries", usual: 64, least: 4, most: 256 },
  headings: { tlb: "TLB", processes: "processes", missPercent: "% of reads that miss" },
  chart: { up: "missPercent", across: "processes", lines: "tlb" },

  setup: (entries) =>
    `The TLB has ${entries} entries. Processes take turns: each makes ${PASSES} passes over ${entries / FIT} pages ` +
    `of its own, and yields. After a warm-up, each has ${TURNS} turns.`,

  measure: (entries) =>
    (["flushed", "tagged"] as const).flatMap((kind) =>
      CROWDS.map((processes) => trial(kind, entries, processes)),
    ),

  conclude(rows): string {
    const compare = (processes: number): string =>
      `With ${processes} processes, ${rowWith(rows, { tlb: "flushed", processes }).missPercent}% of reads miss a ` +
      `flushed TLB and ${rowWith(rows, { tlb: "tagged", processes }).missPercent}% a tagged one.`;
    return `${compare(FIT)} ${compare(rowWith(rows, {}).processes)}`;
  },
};
