// Set STRESS_SEEDS for a longer run. A test's name has its seed, and the seed decides everything else.
import { describe, expect, test } from "vitest";
import { POLICIES } from "../../../../kernel/paging/policies/index.ts";
import { RECLAIM_MODES } from "../../../../kernel/unix/settings.ts";
import { randomWord } from "../../../../machine/random.ts";
import { liveDump } from "../../../../tools/dump/core/live.ts";
import { inspect } from "../../../../tools/state/inspection/inspect.ts";
import { Stress } from "./stress.ts";

const SEEDS = Number(process.env.STRESS_SEEDS ?? 6);
const OPERATIONS = 1500;
const FRAMES_START = 4 << 20;

function machineFor(seed) {
  let draws = 0;
  const pick = (...choices) => choices[randomWord(seed, ++draws) % choices.length];
  return {
    frames: [10, 16, 32][seed % 3],
    allocation: ["global", "local", "pff"][Math.floor(seed / 2) % 3],
    loadControl: seed % 2 === 0,
    swapPages: seed % 5 === 0 ? 20 : 512,
    readErrors: pick(0.002, 0.02),
    writeErrors: pick(0.05, 0.3),
    policy: pick(...POLICIES).name,
    pae: pick(false, true),
    eagerFork: pick(false, false, false, true),
    diskLatency: pick(0, 0.1, 1),
    diskSeek: pick(0, 0, 2),
    tlbTagged: pick(false, true),
    timingSeed: pick(0, seed),
    workingSetWindow: 1,
    window: 20,
    dmaLimit: FRAMES_START + 4 * 4096,
    normalLimit: FRAMES_START + 12 * 4096,
  };
}

const checkInvariants = (run) => expect(inspect(liveDump(run, "")).problems).toEqual([]);

describe.each(RECLAIM_MODES)("under %s", (reclaim) => {
  const totals = {};
  const first = 1 + RECLAIM_MODES.indexOf(reclaim) * SEEDS;

  test.each(Array.from({ length: SEEDS }, (_, index) => first + index))(
    "seed %i reads back what the model says, keeps every invariant and returns everything",
    async (seed) => {
      const stress = new Stress(seed, OPERATIONS, { ...machineFor(seed), reclaim }, checkInvariants);
      const tables = stress.run.stats.tablePagesInUse;
      const { outcome, stats } = stress.run.result();
      expect([outcome, stats.tablePagesInUse]).toEqual(["completed", tables]);
      for (const [name, count] of Object.entries({
        ...stats.unix,
        ...stress.deaths,
        checkedReads: stress.checkedReads,
      }))
        totals[name] = (totals[name] ?? 0) + count;
      // A long run must let the runner's own messages through.
      await new Promise(setImmediate);
    },
  );

  test("those runs met what they are meant to", () => {
    const met = [
      "copies",
      "collapses",
      "swapReads",
      "fileWrites",
      "failedWrites",
      "disk-error",
      "invalid-address",
    ];
    expect([...met, "oomKills", "swapIns", "slabsReaped"].filter((name) => !(totals[name] > 0))).toEqual([]);
    expect(totals.checkedReads).toBeGreaterThan((SEEDS * OPERATIONS) / 4);
  });
});
