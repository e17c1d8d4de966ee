import { describe, expect, test } from "vitest";
import { boot, NBPG, run, UsageError } from "xinu-mem";
import { POLICIES } from "../../../kernel/paging/policies/index.ts";
import { CapturedRun } from "../../../tools/library/run.ts";
import { namePolicy } from "../../../tools/load/own-policy.ts";
import { parse, rowsOf, seeded } from "../../tools/replay/traces.ts";

const NAMES = POLICIES.map(({ name }) => name);

/** Adds 1 to a word in each of its pages, round after round, and checks what it finds there. */
function* count(sys, pages, offset, done) {
  const heap = yield* sys.vgetmem((pages + 1) * NBPG);
  for (let round = 0; round < 4; round++)
    for (let page = 0; page < pages; page++) {
      const address = heap + page * NBPG + offset;
      expect(yield* sys.load("u32", address)).toBe(round * (0x01010101 + page));
      yield* sys.store("u32", address, (round + 1) * (0x01010101 + page));
    }
  done?.();
}

function* countInSixPages(sys) {
  yield* sys.resume(yield* sys.vcreate(count, 1024, 7, 30, "count", 6, 16));
}

test.each(NAMES)("%s loses nothing to several processes, kills and changes of policy", (policy) => {
  for (let seed = 0; seed < 16; seed++) {
    const draw = seeded(seed);
    const machine = { frames: 2 + draw(7), reclaimBatch: 1 + draw(3), diskLatency: draw(4) / 2 };
    const xinu = boot({ ...machine, policy, window: 1 + draw(8), period: 1 + draw(5), maxSteps: 1e8 });
    const { freeBytes } = xinu.stats;
    const unfinished = new Set();
    for (let turn = 0; turn < 14; turn++) {
      const action = turn < 3 ? 0 : draw(3);
      if (action === 0) {
        const work = [1 + draw(6), draw(2) ? NBPG - 2 : 16, () => unfinished.delete(pid)];
        const pid = xinu.vcreate(count, 1024, 7, 5 + 5 * draw(2), "count", ...work);
        unfinished.add(pid);
        xinu.resume(pid);
      } else if (action === 1 && unfinished.size > 0) {
        const pid = [...unfinished][draw(unfinished.size)];
        unfinished.delete(pid);
        xinu.kill(pid);
      } else if (seed % 2 === 1) {
        const { id } = POLICIES[draw(2) ? NAMES.indexOf(policy) : draw(POLICIES.length)];
        expect(xinu.srpolicy(id)).toBe(1);
      }
      xinu.sleepms(draw(7));
    }
    xinu.sleep(10);
    expect([...unfinished], `seed ${seed}`).toEqual([]);
    expect(xinu.stats).toMatchObject({ framesInUse: 0, swapSlotsInUse: 0, freeBytes });
  }
});

// Page 0 is loaded first and used last. With no scan the two pages look alike, and the earlier load goes.
test.each([
  [10, 3],
  [1000, 4],
])("aging, scanning every %i ms, takes %i faults", (period, faults) => {
  function* user(sys) {
    const heap = yield* sys.vgetmem(3 * NBPG);
    for (const page of [0, 1, 0, 2, 0]) {
      yield* sys.load("u8", heap + page * NBPG + 64);
      yield* sys.sleepms(25);
    }
  }
  const xinu = boot({ policy: "aging", frames: 2, period });
  xinu.resume(xinu.vcreate(user, 1024, 3, 30, "user"));
  expect(xinu.run().stats.faults).toBe(faults);
});

describe("a user's policy", () => {
  const fail = () => {
    throw new Error("oops");
  };
  const spin = (frames) => {
    while (frames.isMapped(0));
  };
  const victim = () => 0;

  test.each([
    ["throws", { victim: fail }, "it threw Error: oops"],
    ["throws at a load", { victim, loaded: fail }, "it threw Error: oops"],
    ["throws at a reference", { victim, referenced: fail }, "it threw Error: oops"],
    ["throws at an eviction", { victim, removed: fail }, "it threw Error: oops"],
    ["throws at a tick", { victim, tick: fail }, "it threw Error: oops"],
    ["loops", { victim: spin }, "it goes round and round without choosing a victim"],
    ["returns nothing", { victim() {} }, "its victim was undefined, and the frames are 0 to 2"],
    ["returns a fraction", { victim: () => 0.5 }, "its victim was 0.5, and the frames are 0 to 2"],
    ["returns too much", { victim: () => 3 }, "its victim was 3, and the frames are 0 to 2"],
    ["returns text", { victim: () => "1" }, 'its victim was "1", and the frames are 0 to 2'],
    ["looks too far", { victim: (f) => f.isUsed(-1) }, "it asked about frame -1, and the frames are 0 to 2"],
    [
      "asks for no page",
      { victim: (f) => f.pageNumber(3) },
      "it asked about frame 3, and the frames are 0 to 2",
    ],
  ])("that %s is told so, live and in replay", async (_, policy, reason) => {
    const message = `the policy own failed: ${reason}`;
    const live = run(countInSixPages, { policy, frames: 3 });
    expect(live).toMatchObject({ outcome: "panic", findings: [{ kind: "bad-policy", message }] });
    const replayed = rowsOf(parse("1 2 3 4"), [namePolicy(policy, "own")], [3]);
    await expect(replayed).rejects.toThrow(new UsageError(message));
  });
});

test.each(NAMES)("overwriting the state of %s ends in completion or a message", (policy) => {
  for (let seed = 0; seed < 6; seed++) {
    const draw = seeded(seed);
    const junk = [() => -1, () => 0x7fffffff, () => 0, () => draw(6), () => draw(6), () => draw(2 ** 31)][
      seed
    ];
    function* vandal(sys) {
      const heap = yield* sys.vgetmem(8 * NBPG);
      const { ram, map } = live.kernel;
      for (let turn = 0; turn < 40; turn++) {
        yield* sys.store("u32", heap + draw(7) * NBPG + (draw(2) ? NBPG - 2 : 16), turn);
        if (turn % 8 === 5)
          for (let word = 0; word < map.policyState.length; word++)
            ram.setI32(map.policyState.at(word), junk());
      }
    }
    function* main(sys) {
      yield* sys.resume(yield* sys.vcreate(vandal, 1024, 8, 30, "vandal"));
    }
    const live = new CapturedRun({ main }, { policy, frames: 4 });
    const { outcome, findings } = live.result();
    expect([outcome, ...findings.map(({ kind }) => kind)].join(), `seed ${seed}`).toMatch(
      /^(completed|panic,bad-policy)$/,
    );
  }
});
