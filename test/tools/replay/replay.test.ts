import { describe, expect, test } from "vitest";
import { POLICIES } from "../../../kernel/paging/policies/index.ts";
import { UsageError } from "../../../tools/base/usage-error.ts";
import { replay } from "../../../tools/replay/replay.ts";
import { parse, planOf, randomReferences, rowsOf, seeded, traceOf } from "./traces.ts";

const upTo = (last) => Array.from({ length: last }, (_, at) => at + 1);

/** Goes round 1024 pages, lap after lap. */
function loop(laps) {
  const low = Int32Array.from(upTo(1024));
  async function* batches() {
    for (let lap = 0; lap < laps; lap++)
      yield { low, high: new Int32Array(1024), flags: new Uint8Array(1024), length: 1024 };
  }
  return { ...traceOf([]), batches: batches() };
}

test("rows come in the plan's order", async () => {
  const rows = await rowsOf(parse("1 2 3 4 1 2 5 1 2 3 4 5"), ["fifo", "opt"], [4, 3], {
    compareWithOpt: true,
  });
  expect(rows).toEqual([
    { policy: "fifo", frames: 4, references: 12, faults: 10, writebacks: 0, optimal: 6 },
    { policy: "fifo", frames: 3, references: 12, faults: 9, writebacks: 0, optimal: 7 },
    { policy: "opt", frames: 4, references: 12, faults: 6, writebacks: 0, optimal: 6 },
    { policy: "opt", frames: 3, references: 12, faults: 7, writebacks: 0, optimal: 7 },
  ]);
});

test("an empty trace has no faults", async () => {
  const { rows, workingSet } = await replay(traceOf([]), planOf(["lru", "opt"], upTo(4), { workingSet: 5 }));
  expect(rows.map(({ faults }) => faults)).toEqual(new Array(8).fill(0));
  expect(workingSet).toEqual({ window: 5, mean: 0, peak: 0, samples: [] });
});

test("a comparison with OPT is given up on a long trace, unless OPT is a policy", async () => {
  const [unnamed] = (await replay(loop(1100), planOf(["fifo"], [1023], { compareWithOpt: true }))).rows;
  const [named] = (await replay(loop(1100), planOf(["fifo", "opt"], [1023], { compareWithOpt: true }))).rows;
  // After the first lap, OPT faults once in every 1023 references.
  const optimal = 1024 + Math.floor((1099 * 1024) / 1023);
  expect([unnamed.faults, unnamed.optimal, named.optimal]).toEqual([1100 * 1024, undefined, optimal]);
});

describe("a sweep of LRU", () => {
  test.each([
    ["plain references", 0, 40, upTo(45)],
    ["more pages than frames", 0, 60, [9, 1, 20, 2, 9]],
    ["a deep stack", 0, 1500, [1, 64, 700, 1200]],
    ["joined references", 5, 40, upTo(45)],
    ["rare joined references", 900, 40, [3, 1, 30, 2, 12]],
  ])("equals separate simulations, on %s", async (_, joinEvery, pages, counts) => {
    for (let seed = 0; seed < 8; seed++) {
      const draw = seeded(seed);
      const references = randomReferences(seed, 2000 + 4 * pages, pages);
      if (joinEvery) for (const reference of references.slice(1)) reference.joined = draw(joinEvery) === 0;
      const separate = await Promise.all(counts.map((frames) => rowsOf(references, ["lru"], [frames])));
      expect(await rowsOf(references, ["lru"], counts), `seed ${seed}`).toEqual(separate.flat());
    }
  });

  test("takes 100,000 frame counts, where simulations are refused", async () => {
    const { rows } = await replay(loop(3), planOf(["lru"], upTo(100_000), { compareWithOpt: true }));
    expect([0, 1022, 1023, 99_999].map((at) => rows[at].faults)).toEqual([3072, 3072, 1024, 1024]);
    await expect(replay(loop(3), planOf(["fifo"], upTo(100_000)))).rejects.toThrow(/fit in memory/);
  });
});

test.each([1, 2, 30, 1e9])("the working set over %i references is its definition", async (window) => {
  const references = randomReferences(4, 2500, 150);
  const pages = references.map(({ page }) => page);
  const sizes = pages.map((_, at) => new Set(pages.slice(Math.max(0, at + 1 - window), at + 1)).size);
  const { workingSet } = await replay(traceOf(references), planOf([], [], { workingSet: window }));
  expect(workingSet).toEqual({
    window,
    mean: sizes.reduce((sum, size) => sum + size) / 2500,
    peak: Math.max(...sizes),
    samples: upTo(625).map((count) => ({ reference: 4 * count, size: sizes[4 * count - 1] })),
  });
});

describe("steps", () => {
  const stepsOf = async (text, policy, frames) =>
    (await rowsOf(parse(text), [policy], [frames], { steps: true }))[0].steps;

  test("show the hand, the victim and the write-back", async () => {
    const steps = await stepsOf("1w 2 1 3", "clock", 2);
    expect(steps).toMatchObject([
      {
        page: "1",
        write: true,
        fault: true,
        victim: null,
        hand: 0,
        frames: [{ page: "1", dirty: true }, null],
      },
      { page: "2", write: false, fault: true, victim: null, hand: 0 },
      { page: "1", fault: false, victim: null, hand: 0, writebacks: 0 },
      {
        fault: true,
        victim: "1",
        writebacks: 1,
        hand: 1,
        frames: [{ page: "3", dirty: false }, { page: "2" }],
      },
    ]);
  });

  test("of OPT show each page's next use, and a clean page goes before a dirty one", async () => {
    const steps = await stepsOf("1w 2 3 4 3", "opt", 3);
    expect(steps[2].frames.map(({ bits }) => bits)).toEqual(["never", "never", "@5"]);
    expect(steps[3]).toMatchObject({ victim: "2", writebacks: 0, hand: null });
  });

  test("add up to the row, for every policy and with joined references", async () => {
    const draw = seeded(1);
    const references = randomReferences(2, 400, 9).map((reference, at) => ({
      ...reference,
      write: draw(2) === 0,
      joined: at > 0 && draw(3) === 0,
    }));
    const policies = [...POLICIES, "opt"];
    const rows = await rowsOf(references, policies, [1, 2, 5], { steps: true, window: 3 });
    const added = rows.map(({ steps }) => ({
      references: steps.length,
      faults: steps.filter(({ fault }) => fault).length,
      writebacks: steps.reduce((sum, { writebacks }) => sum + writebacks, 0),
    }));
    expect(await rowsOf(references, policies, [1, 2, 5], { window: 3 })).toMatchObject(added);
  });

  test("are refused for a long trace or a huge grid", async () => {
    await expect(replay(loop(10), planOf(["fifo"], [2], { steps: true }))).rejects.toThrow(
      /10000 references/,
    );
    await expect(replay(loop(1), planOf(["opt"], [1e9], { steps: true }))).rejects.toThrow(UsageError);
  });
});
