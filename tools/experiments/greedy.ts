// Under global replacement, a process that faults often takes frames from one that does not. Local replacement
// gives each an equal share, needed or not. Page-fault frequency (pff) gives each what its faults show that it needs.
import { ALLOCATION_MODES } from "../../kernel/unix/settings.ts";
import type { Process, System } from "../library/index.ts";
import type { Experiment } from "./experiment.ts";
import { mapPages, picker, simulate, writeEach } from "./workload.ts";

type Row = {
  allocation: (typeof ALLOCATION_MODES)[number];
  greedyFrames: number;
  greedyWrites: number;
  modestFrames: number;
  modestFaults: number;
};

const MODEST_PAGES = 12;
const GREEDY_PAGES_PER_FRAME = 2;
const ROUNDS = 10;
const SLEEP_MS = 300;

function trial(allocation: Row["allocation"], frames: number): Row {
  const row: Row = { allocation, greedyFrames: 0, greedyWrites: 0, modestFrames: 0, modestFaults: 0 };
  let writes = 0;

  function* greedy(sys: System): Process {
    const pick = picker(yield* mapPages(sys, GREEDY_PAGES_PER_FRAME * frames));
    for (; ; writes++) yield* sys.store("u32", pick(), writes);
  }

  simulate({ allocation, frames }, function* modest(sys): Process {
    // The greedy process has a head start, and so has all the frames when the modest one first asks.
    const [self, rival] = [yield* sys.getpid(), yield* sys.fork(greedy)];
    yield* sys.sleepms(SLEEP_MS);
    const pages = yield* mapPages(sys, MODEST_PAGES);
    const [start, writesBefore] = [yield* sys.microseconds(), writes];
    for (let round = 0; round < ROUNDS; round++) {
      yield* writeEach(sys, pages);
      yield* sys.sleepms(SLEEP_MS);
    }
    const seconds = ((yield* sys.microseconds()) - start) / 1e6;
    row.greedyWrites = Math.round((writes - writesBefore) / seconds);
    row.greedyFrames = yield* sys.procstat(rival, "resident");
    row.modestFrames = yield* sys.procstat(self, "resident");
    row.modestFaults = yield* sys.procstat(self, "majorFaults");
    yield* sys.kill(rival);
  });
  return row;
}

export const greedy: Experiment<Row> = {
  name: "greedy",
  question: "What does a greedy process do to a modest one?",
  size: { name: "frames", usual: 64, least: 16, most: 512 },
  headings: {
    allocation: "allocation",
    greedyFrames: "greedy frames",
    greedyWrites: "greedy writes/s",
    modestFrames: "modest frames",
    modestFaults: "modest faults",
  },
  chart: { up: "modestFaults", across: "allocation" },

  setup: (frames) =>
    `With ${frames} frames, a greedy process writes at random among ${GREEDY_PAGES_PER_FRAME * frames} pages. A ` +
    `modest one starts later, and ${ROUNDS} times writes to its ${MODEST_PAGES} pages and sleeps for ${SLEEP_MS} ms. ` +
    "The frames are those held at the end, and the faults are those that read the disk.",

  measure: (frames) => ALLOCATION_MODES.map((allocation) => trial(allocation, frames)),

  conclude: ([global, local, pff]) =>
    `The modest process has ${global.modestFaults} faults under global replacement, ${local.modestFaults} under ` +
    `local and ${pff.modestFaults} under pff. The greedy one is left ${local.greedyFrames} frames by local and ` +
    `${pff.greedyFrames} by pff.`,
};
