// Each experiment shows the effect that theory predicts.
import { describe, expect, test } from "vitest";
import { PAGE_FAULT_STEPS, SCRIPT_STEPS } from "../../../kernel/include/costs.ts";
import { STEPS_PER_MILLISECOND } from "../../../machine/timer.ts";
import { daemon } from "../../../tools/experiments/daemon.ts";
import { type Experiment, type Figures, rowWith } from "../../../tools/experiments/experiment.ts";
import { fork } from "../../../tools/experiments/fork.ts";
import { greedy } from "../../../tools/experiments/greedy.ts";
import { pools } from "../../../tools/experiments/pools.ts";
import { scan } from "../../../tools/experiments/scan.ts";
import { thrashing } from "../../../tools/experiments/thrashing.ts";
import { tlb } from "../../../tools/experiments/tlb.ts";

const measured = new Map<string, Figures[]>();

/** The figures at the usual size, measured once for all the tests. */
function figures<Row extends Figures>(experiment: Experiment<Row>): Row[] {
  if (!measured.has(experiment.name))
    measured.set(experiment.name, experiment.measure(experiment.size.usual));
  return measured.get(experiment.name) as Row[];
}

describe("fork", () => {
  const microseconds = (steps: number): number => (1000 * steps) / STEPS_PER_MILLISECOND;
  const copyUs = microseconds(1024);

  test("an eager fork copies exactly the parent's pages, and copy-on-write exactly those written", () => {
    for (const { copying, written, copies } of figures(fork))
      expect(copies).toBe(copying === "eager" ? 256 : written);
  });

  test("copy-on-write saves the time of the copies, and costs a fault for each page that is written", () => {
    const [eager, lazy] = (["eager", "on write"] as const).map((copying) =>
      rowWith(figures(fork), { copying, written: 256 }),
    );
    expect((eager.forkUs - lazy.forkUs) / 256).toBeCloseTo(copyUs, 1);
    expect((lazy.totalUs - eager.totalUs) / 256).toBeCloseTo(microseconds(PAGE_FAULT_STEPS), 1);
  });
});

describe("thrashing", () => {
  const fullSpeed = STEPS_PER_MILLISECOND / SCRIPT_STEPS;
  const fits = ({ processes }: { processes: number }): boolean => processes * 16 < 40;

  test("while the working sets fit, nothing is read or swapped out", () => {
    const rows = figures(thrashing).filter(fits);
    expect(rows).toHaveLength(4);
    for (const { reads, swapOuts, throughput } of rows) {
      expect([reads, swapOuts]).toEqual([0, 0]);
      expect(throughput).toBeGreaterThan(0.99 * fullSpeed);
    }
  });

  test("beyond that the disk sets the pace, unless load control swaps out all but the two that fit", () => {
    // At worst, each 50 writes cost a page out and a page in, at 1 ms each.
    const diskSpeed = 50 / 2;
    const rows = figures(thrashing).filter((row) => !fits(row));
    expect(rows).toHaveLength(8);
    for (const { control, processes, swapOuts, throughput } of rows) {
      if (control === "off") expect(throughput).toBeLessThan(2 * diskSpeed);
      else expect(throughput).toBeGreaterThan(0.75 * fullSpeed);
      expect(swapOuts).toBe(control === "on" ? processes - 2 : 0);
    }
  });
});

describe("scan", () => {
  test.each(["policy", "bsd", "linux"] as const)(
    "under %s, only a long scan evicts the whole working set",
    (reclaim) => {
      expect(rowWith(figures(scan), { reclaim, scanned: 32 }).lostPercent).toBeLessThan(50);
      expect(rowWith(figures(scan), { reclaim, scanned: 128 }).refaults).toBe(4 * 16);
    },
  );

  test("cheapest-first always has a clean page of the scan to take", () => {
    const rows = figures(scan).filter(({ reclaim }) => reclaim === "cheapest");
    expect(rows.map(({ refaults }) => refaults)).toEqual([0, 0, 0, 0]);
  });
});

describe("daemon", () => {
  const transferMs = 8 + 1;

  test("a fault waits for a write and a read without the daemon, and only for the read with it", () => {
    const [none, , batched] = figures(daemon);
    expect(none.meanMs).toBeCloseTo(2 * transferMs, 0);
    expect(batched.meanMs).toBeCloseTo(transferMs, 0);
  });

  test("single writes each seek, and hold up the read behind them; a batch seeks once", () => {
    const [, single, batched] = figures(daemon);
    expect(single.seeks).toBeGreaterThan(0.9 * (single.faults + single.writes));
    expect(single.worstMs).toBeGreaterThan(4 * transferMs);
    // The daemon wakes with 4 frames free, and works until 16 are.
    expect(batched.seeks).toBeLessThanOrEqual(batched.faults + Math.ceil(batched.writes / 12));
  });
});

describe("greedy", () => {
  test("under global replacement the modest process loses all its pages in each sleep, and otherwise none", () => {
    expect(figures(greedy).map(({ modestFaults }) => modestFaults)).toEqual([9 * 12, 0, 0]);
  });

  test("local replacement holds the greedy one to half, and pff gives it all that the other does not need", () => {
    const [global, local, pff] = figures(greedy);
    expect(local.greedyFrames).toBeLessThanOrEqual(64 / 2);
    // Either may have a frame in transit when they are counted.
    expect(Math.abs(pff.greedyFrames + 12 - global.greedyFrames)).toBeLessThanOrEqual(1);
    expect(pff.greedyWrites).toBeGreaterThan(local.greedyWrites);
  });
});

test.each([4, 64])(
  "tlb: of %i entries, a flush costs the first of two passes, and tags save it while all fit",
  (entries) => {
    const rows = tlb.measure(entries);
    expect(rows).toHaveLength(8);
    for (const row of rows) {
      const survives = row.processes <= (row.tlb === "tagged" ? 4 : 1);
      expect(row.missPercent).toBe(survives ? 0 : 50);
    }
  },
);

describe("pools", () => {
  test("getmem serves the disk driver until the leak has taken the heap, and a pool always does", () => {
    const heap = rowWith(figures(pools), { source: "getmem" });
    expect(heap.leakedKiB).toBeGreaterThan(2.9 * 1024);
    expect(Math.abs(heap.served - heap.leakedKiB / (16 * 4))).toBeLessThanOrEqual(1);
    expect(rowWith(figures(pools), { source: "pool" })).toMatchObject({ served: 100, refused: 0 });
  });

  test("with no leak, the result claims no effect", () => {
    expect(pools.conclude(pools.measure(0))).toContain("100 of 100 requests from getmem");
  });
});
