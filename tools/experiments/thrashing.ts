// Once the working sets together do not fit, each process evicts pages that another is about to need, and all wait
// for the disk. Load control swaps some out whole, so that the rest can run.
import type { Process, System } from "../library/index.ts";
import { type Experiment, rounded, rowWith } from "./experiment.ts";
import { mapPages, simulate, writeEach } from "./workload.ts";

type Row = { control: "off" | "on"; processes: number; reads: number; swapOuts: number; throughput: number };

const WORKING_SET = 16;
const WRITES_PER_PAGE = 50;
const SWEEPS = 40;
const WRITES = SWEEPS * WORKING_SET * WRITES_PER_PAGE;
const CROWDS = [1, 2, 3, 4, 6, 8];

function* worker(sys: System, prepared: number, go: number): Process {
  const pages = yield* mapPages(sys, WORKING_SET);
  yield* writeEach(sys, pages);
  yield* sys.signal(prepared);
  yield* sys.wait(go);
  for (let sweep = 0; sweep < SWEEPS; sweep++)
    for (const page of pages)
      for (let word = 0; word < WRITES_PER_PAGE; word++) yield* sys.store("u32", page + 4 * word, sweep);
}

function* trial(sys: System, control: Row["control"], processes: number): Process<Row> {
  // They start together. Otherwise the first would be done before the last had its pages, and few would compete.
  const [prepared, go] = [yield* sys.semcreate(0), yield* sys.semcreate(0)];
  const pids: number[] = [];
  while (pids.length < processes) {
    pids.push(yield* sys.fork(worker, prepared, go));
    yield* sys.wait(prepared);
  }
  const reads = yield* sys.vmstat("swapReads");
  const swapOuts = yield* sys.vmstat("swapOuts");
  const start = yield* sys.microseconds();
  yield* sys.signaln(go, processes);
  for (const pid of pids) yield* sys.waitpid(pid);

  const milliseconds = ((yield* sys.microseconds()) - start) / 1000;
  return {
    control,
    processes,
    reads: (yield* sys.vmstat("swapReads")) - reads,
    swapOuts: (yield* sys.vmstat("swapOuts")) - swapOuts,
    throughput: rounded((processes * WRITES) / milliseconds),
  };
}

export const thrashing: Experiment<Row> = {
  name: "thrashing",
  question: "What happens as processes are added, and does load control help?",
  size: { name: "frames", usual: 40, least: 24, most: 256 },
  headings: {
    control: "load control",
    processes: "processes",
    reads: "pages read",
    swapOuts: "swapped out",
    throughput: "writes per ms",
  },
  chart: { up: "throughput", across: "processes", lines: "control" },

  setup: (frames) =>
    `Each process sweeps ${SWEEPS} times over ${WORKING_SET} pages of its own, with ${WRITES_PER_PAGE} writes to each. ` +
    `There are ${frames} frames, of which the kernel takes a few.`,

  measure(frames): Row[] {
    const rows: Row[] = [];
    for (const control of ["off", "on"] as const)
      simulate({ unix: true, frames, loadControl: control === "on" }, function* (sys): Process {
        for (const processes of CROWDS) rows.push(yield* trial(sys, control, processes));
      });
    return rows;
  },

  conclude(rows): string {
    const alone = rowWith(rows, { control: "off", processes: 1 }).throughput;
    const percent = (row: Row): string => `${Math.round((100 * row.throughput) / alone)}%`;
    const [off, on] = [rowWith(rows, { control: "off" }), rowWith(rows, { control: "on" })];
    const cliff = rows.find((row) => row.control === "off" && row.throughput < alone / 2);
    return (
      `${cliff ? `Throughput falls below half at ${cliff.processes} processes` : "Throughput never falls below half"}. ` +
      `With ${off.processes}, it is ${percent(off)} of one process's without load control, and ${percent(on)} with it.`
    );
  },
};
