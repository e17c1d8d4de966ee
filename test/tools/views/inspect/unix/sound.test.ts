import { expect, test } from "vitest";
import { MAP_ANONYMOUS, MAP_FIXED, MAP_PRIVATE, MAP_SHARED, NBPG, O_CREAT, O_RDWR, SYSERR } from "xinu-mem";
import { RECLAIM_MODES } from "../../../../../kernel/unix/settings.ts";
import { randomWord } from "../../../../../machine/random.ts";
import { liveDump } from "../../../../../tools/dump/core/live.ts";
import { CapturedRun } from "../../../../../tools/library/run.ts";
import { inspect } from "../../../../../tools/state/inspection/inspect.ts";

const PAGES = 6;
const SEEDS = Number(process.env.SEEDS ?? 1);

/** Processes make random calls, and after each the machine is inspected, whatever the others are in the middle of. */
function churn(seed, options) {
  let drawn = 0;
  const below = (limit) => (randomWord(seed, drawn++) >>> 0) % limit;
  const states = new Set();
  let problems = [];
  let forks = 0;

  function* work(sys, fd, bases) {
    for (let step = 0; step < 30 && problems.length === 0; step++) {
      const page = bases[below(bases.length)] + below(PAGES) * NBPG;
      const choice = below(20);
      if (choice < 9) yield* sys.store("u32", page, step);
      else if (choice < 12) yield* sys.load("u32", page);
      else if (choice < 14 && forks++ < 4) yield* sys.fork(work, fd, bases);
      else if (choice === 14) {
        yield* sys.mprotect(page, NBPG, 0);
        look();
        yield* sys.mprotect(page, NBPG, 3);
      } else if (choice === 15 && (yield* sys.mlock(page, NBPG)) !== SYSERR) {
        look();
        yield* sys.munlock(page, NBPG);
      } else if (choice === 16)
        yield* sys.mmap(page, NBPG, 3, MAP_PRIVATE | MAP_FIXED, fd, below(PAGES) * NBPG);
      else if (choice === 17) yield* sys.write(fd, page, 3000);
      else if (choice === 18) {
        yield* sys.ftruncate(fd, PAGES * NBPG);
        yield* sys.sync();
      } else if (choice === 19) yield* sys.kfree(yield* sys.kmalloc(1 + below(1200)));
      look();
    }
  }
  function* main(sys) {
    const fd = yield* sys.open("data", O_RDWR | O_CREAT);
    yield* sys.ftruncate(fd, PAGES * NBPG);
    const bases = [];
    for (const sharing of [MAP_PRIVATE, MAP_SHARED])
      for (const kind of [0, MAP_ANONYMOUS])
        bases.push(yield* sys.mmap(0, PAGES * NBPG, 3, sharing | kind, fd, 0));
    yield* sys.fork(work, fd, bases);
    yield* work(sys, fd, bases);
  }
  function look() {
    // Backtraces of TypeScript processes would take most of the time.
    const inspection = inspect({ ...liveDump(run, ""), backtrace: () => [] });
    if (problems.length === 0) problems = inspection.problems;
    for (const { state } of inspection.unix.frames) states.add(state);
  }

  const run = new CapturedRun({ main }, { unix: true, frames: 14, swapPages: 256, ...options });
  const { outcome } = run.result();
  look();
  return { outcome, problems, states };
}

test.each(RECLAIM_MODES.flatMap((reclaim) => [false, true].map((pae) => ({ reclaim, pae }))))(
  "a busy machine has no problem between calls: %o",
  (options) => {
    for (let count = 0; count < SEEDS; count++) {
      const seed = 1 + 8 * count + 2 * RECLAIM_MODES.indexOf(options.reclaim) + Number(options.pae);
      const errors = options.pae ? { writeErrors: 0.1, readErrors: 0.02 } : {};
      const { outcome, problems, states } = churn(seed, { ...options, ...errors });
      expect({ seed, outcome, problems }).toEqual({ seed, outcome: "completed", problems: [] });
      expect(states.has("loading") || states.has("leaving"), "a transfer was in flight").toBe(true);
    }
  },
);
