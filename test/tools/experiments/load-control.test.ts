// What the thrashing experiment's one figure does not show: that load control starves no one and harms no page.
import { expect, test } from "vitest";
import type { Options, Process, System } from "xinu-mem";
import { mapPages, simulate } from "../../../tools/experiments/workload.ts";

interface Contest extends Options {
  /** The pages of each process. */
  readonly sizes: readonly number[];
  readonly milliseconds: number;
  /** Whether another process, which needs no frames, keeps the CPU busy. */
  readonly isBusy?: boolean;
}

/** Each process sweeps its pages again and again, and checks each as it comes back to it. */
function compete({ sizes, milliseconds, isBusy, ...options }: Contest): {
  evenness: number;
  swapOuts: number;
} {
  const visits = sizes.map(() => 0);
  let swapOuts = 0;

  function* sweeper(sys: System, index: number): Process {
    const pages = yield* mapPages(sys, sizes[index]);
    for (let sweep = 0; ; sweep++) {
      for (const page of pages) {
        if ((yield* sys.load("u32", page)) !== sweep) throw new Error(`process ${index} has lost a write`);
        yield* sys.store("u32", page, sweep + 1);
        visits[index]++;
      }
      // Idle time is skipped, so this makes seconds cheap to simulate.
      yield* sys.sleepms(10);
    }
  }

  function* spinner(sys: System): Process {
    for (;;) yield* sys.getpid();
  }

  simulate({ loadControl: true, frames: 40, ...options }, function* (sys): Process {
    const pids = isBusy ? [yield* sys.fork(spinner)] : [];
    for (const index of sizes.keys()) pids.push(yield* sys.fork(sweeper, index));
    yield* sys.sleepms(milliseconds);
    swapOuts = yield* sys.vmstat("swapOuts");
    for (const pid of pids) yield* sys.kill(pid);
  });
  return { evenness: Math.min(...visits) / Math.max(...visits), swapOuts };
}

test.each<Options>([
  {},
  { reclaim: "bsd" },
  { reclaim: "linux" },
  { allocation: "local" },
  { allocation: "pff" },
])("processes that fit only one at a time take equal turns, with %o", (options) => {
  const { evenness, swapOuts } = compete({ sizes: [24, 24, 24], milliseconds: 3100, ...options });
  expect(evenness).toBeGreaterThan(0.7);
  // Two go at first, and then one at the end of each turn of 500 ms.
  expect(swapOuts).toBeLessThanOrEqual(2 + 6);
});

test("a process that is too large for memory does not keep another out", () => {
  expect(compete({ sizes: [60, 60], milliseconds: 2200 }).evenness).toBeGreaterThan(0.7);
});

test("a process that keeps the CPU busy does not hide the thrashing of the rest", () => {
  expect(compete({ sizes: [24, 24, 24], milliseconds: 250, isBusy: true }).swapOuts).toBeGreaterThan(0);
});

test.each([
  ["all fit", [10, 10, 10]],
  ["one is too large by itself", [60]],
  ["a small one runs beside one that is too large", [4, 60]],
])("no process is swapped out when %s", (_, sizes) => {
  expect(compete({ sizes, milliseconds: 1000 }).swapOuts).toBe(0);
});
