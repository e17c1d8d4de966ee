// A fault that finds no frame free must wait for a dirty page to be written before its own can be read. The pageout
// daemon does the writing ahead of need, and a batch of pages that go to neighbouring slots needs only one seek.
import type { Options, Process } from "../library/index.ts";
import { type Experiment, rounded } from "./experiment.ts";
import { mapPages, picker, simulate, writeEach } from "./workload.ts";

type Row = { daemon: string; faults: number; writes: number; seeks: number; worstMs: number; meanMs: number };

const DISK = { diskLatency: 1, diskSeek: 8 };
const PAGES_PER_FRAME = 4;
const ACCESSES = 1000;
/** The daemon can only get ahead if the disk has time to spare. */
const THINK_MS = 20;

function trial(daemon: string, options: Options, frames: number): Row {
  const latencies: number[] = [];
  let [writes, seeks] = [0, 0];

  simulate({ ...options, ...DISK, frames }, function* (sys): Process {
    const pages = yield* mapPages(sys, PAGES_PER_FRAME * frames);
    yield* writeEach(sys, pages);
    const pick = picker(pages);
    const [writesBefore, seeksBefore] = [yield* sys.vmstat("swapWrites"), yield* sys.vmstat("seeks")];
    for (let access = 0; access < ACCESSES; access++) {
      yield* sys.sleepms(THINK_MS);
      const [faults, start] = [yield* sys.get_faults(), yield* sys.microseconds()];
      yield* sys.store("u32", pick(), access);
      const end = yield* sys.microseconds();
      if ((yield* sys.get_faults()) > faults) latencies.push((end - start) / 1000);
    }
    writes = (yield* sys.vmstat("swapWrites")) - writesBefore;
    seeks = (yield* sys.vmstat("seeks")) - seeksBefore;
  });

  const mean = latencies.reduce((sum, latency) => sum + latency) / latencies.length;
  return {
    daemon,
    faults: latencies.length,
    writes,
    seeks,
    worstMs: rounded(Math.max(...latencies)),
    meanMs: rounded(mean),
  };
}

export const daemon: Experiment<Row> = {
  name: "daemon",
  question: "How long does a fault take, with and without the pageout daemon?",
  size: { name: "frames", usual: 128, least: 16, most: 256 },
  headings: {
    daemon: "daemon",
    faults: "faults",
    writes: "writes",
    seeks: "seeks",
    worstMs: "worst ms",
    meanMs: "mean ms",
  },
  chart: { up: "meanMs", across: "daemon" },

  setup: (frames) =>
    `With ${frames} frames, a process writes to one of ${PAGES_PER_FRAME * frames} pages at random, ${ACCESSES} ` +
    `times, and sleeps for ${THINK_MS} ms before each. The disk moves a page in ${DISK.diskLatency} ms, after a ` +
    `seek of ${DISK.diskSeek} ms unless the page follows the last.`,

  measure: (frames) => [
    trial("none", { reclaim: "policy" }, frames),
    trial("batches of 1", { reclaim: "bsd", writeBatch: 1 }, frames),
    trial("batches of 16", { reclaim: "bsd", writeBatch: 16 }, frames),
  ],

  conclude: ([none, single, batched]) =>
    `A fault takes ${none.meanMs} ms on average without the daemon, ${single.meanMs} ms when it writes pages singly, ` +
    `and ${batched.meanMs} ms when it batches them, which takes the seeks from ${single.seeks} to ${batched.seeks}.`,
};
