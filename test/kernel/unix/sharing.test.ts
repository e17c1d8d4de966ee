import { expect, test } from "vitest";
import { MAP_SHARED, NBPG, O_RDWR, OK, SYSERR, ZONE_NORMAL } from "xinu-mem";
import { KERNEL_SLABS, PRIVATE, READ_WRITE, range, unix } from "./machine.ts";

/** Each access takes 200 steps, so 500 of them are a millisecond. */
function cycle(xinu, pages, accesses) {
  for (const i of range(accesses)) xinu.load("u8", pages[i % pages.length]);
}

test("a process at its limit replaces its own pages, though frames are free", () => {
  const xinu = unix({ residentLimit: 5 });
  const pages = xinu.map(12);
  xinu.stamp(pages, 2);
  expect([xinu.procstat(2, "resident"), xinu.stats.evictions]).toEqual([5, 7]);
  xinu.setrss(2, 2);
  expect([xinu.procstat(2, "resident"), xinu.salts(pages)]).toEqual([2, Array(12).fill(2)]);
});

test.each([
  ["global", 0],
  ["local", 6],
])("under %s replacement, a sleeper keeps %i of its 6 pages from a greedy process", (allocation, kept) => {
  const xinu = unix({ allocation, frames: 20 + KERNEL_SLABS });
  const [own, greedy] = [xinu.map(6), xinu.map(100)];
  const child = xinu.fork(function* (sys) {
    yield* sys.receive();
    for (const page of greedy) yield* sys.store("u8", page, 1);
  });
  xinu.stamp(own);
  xinu.send(child, 0);
  xinu.waitpid(child);
  expect(xinu.procstat(2, "resident")).toBe(kept);
});

test.each([2048, 10])(
  "with %i frames, the working set is the pages used in a window, resident or not",
  (frames) => {
    const xinu = unix({ frames, workingSetWindow: 1, diskLatency: 0 });
    const pages = xinu.map(50);
    const sizes = [20, 5].map((size) => {
      cycle(xinu, pages.slice(size, 2 * size), 2000);
      return xinu.procstat(2, "workingSet");
    });
    expect(sizes).toEqual([20, 5]);
  },
);

test("pff gives frames to a process that faults often, and takes them back when it needs fewer", () => {
  const xinu = unix({ allocation: "pff", workingSetWindow: 1 });
  const pages = xinu.map(50);
  const limits = [30, 8].map((size) => {
    cycle(xinu, pages.slice(0, size), 2000);
    return [xinu.procstat(2, "limit"), xinu.procstat(2, "resident")];
  });
  expect(limits).toEqual([
    [30, 30],
    [8, 8],
  ]);
});

function hog(pages, done) {
  return function* (sys) {
    const start = yield* sys.mmap(0, pages * NBPG, READ_WRITE, PRIVATE, -1, 0);
    for (const page of range(pages)) yield* sys.store("u8", start + page * NBPG, 1);
    done.push(pages);
    yield* sys.receive();
  };
}

test("when frames and swap are both full, the largest process is killed, and the one that faulted goes on", () => {
  const xinu = unix({ frames: 20 + KERNEL_SLABS, swapPages: 20 });
  const done = [];
  const [small, large, late] = [5, 25, 15].map((pages) => {
    const pid = xinu.fork(hog(pages, done));
    xinu.sleepms(100);
    return pid;
  });
  expect([done, [small, large, late].map((pid) => xinu.getprio(pid))]).toEqual([
    [5, 25, 15],
    [20, -1, 20],
  ]);
  expect(xinu.findings).toMatchObject([{ kind: "out-of-memory", pid: large }]);
  const { message, notes } = xinu.findings[0];
  const [frames, slots] = /because it holds the most memory: (\d+) frames and (\d+) swap slots/
    .exec(message)
    .slice(1);
  expect(Number(frames) + Number(slots)).toBe(25);
  expect(notes[0]).toMatch(new RegExp(`pid ${late} .* needed a frame.* all 20 swap slots are in use`));
});

test("if the kernel's allocators have every frame, the process that faults is killed, and told so", () => {
  const xinu = unix({ frames: 8 });
  const [page] = xinu.map(1);
  const child = xinu.fork(function* (sys) {
    yield* sys.receive();
    yield* sys.load("u8", page);
  });
  while (xinu.alloc_pages(ZONE_NORMAL, 0) > 0);
  xinu.send(child, 0);
  expect(xinu.findings).toMatchObject([
    { pid: child, message: expect.stringContaining("no process holds any") },
  ]);
  expect(xinu.findings[0].notes[0]).toContain("of 8, the kernel's allocators have 8");
});

test("load control brings back a process that a larger one is busy waiting for", () => {
  const xinu = unix({ frames: 10 + KERNEL_SLABS, loadControl: true, workingSetWindow: 1, maxSteps: 1e8 });
  const pages = xinu.map(16);
  let finished = false;
  const awaited = xinu.fork(function* (sys) {
    for (const i of range(200)) yield* sys.store("u8", pages[i % 16], 1);
    finished = true;
  });
  xinu.child(function* (sys) {
    for (let i = 0; !finished; i++) yield* sys.store("u8", pages[i % 16], 1);
  });
  xinu.waitpid(awaited);
  expect(xinu.vmstat("swapIns")).toBeGreaterThan(0);
});

test("when no frame is left for paging, a process that has only swap slots is not killed for one", () => {
  const xinu = unix({ frames: 8 });
  const [page] = xinu.map(1);
  const sleeper = xinu.fork(hog(10, []));
  const faulter = xinu.fork(function* (sys) {
    yield* sys.receive();
    yield* sys.load("u8", page);
  });
  xinu.sleepms(100);
  while (xinu.alloc_pages(ZONE_NORMAL, 0) > 0);
  xinu.send(faulter, 0);
  expect([xinu.findings.map(({ pid }) => pid), xinu.getprio(sleeper)]).toEqual([[faulter], 20]);
});

test("processes that lock pages at the same time still leave six frames unlocked", () => {
  const xinu = unix({ frames: 20, files: { f: Buffer.alloc(24 * NBPG) } });
  const pages = xinu.map(24, MAP_SHARED, xinu.open("f", O_RDWR));
  const results = [];
  for (const first of [0, 8, 16])
    xinu.fork(function* (sys) {
      results.push(yield* sys.mlock(pages[first], 8 * NBPG));
      yield* sys.receive();
    });
  xinu.sleepms(200);
  expect([results.sort(), xinu.vmstat("wiredPages"), xinu.findings]).toEqual([[SYSERR, SYSERR, OK], 8, []]);
});

test("frames that other processes are reading into do not count as locked", () => {
  const xinu = unix({ frames: 12 + KERNEL_SLABS, files: { f: Buffer.alloc(8 * NBPG) } });
  const [own] = xinu.map(1);
  for (const page of xinu.map(8, MAP_SHARED, xinu.open("f", O_RDWR)))
    xinu.fork(function* (sys) {
      yield* sys.load("u8", page);
    });
  expect(xinu.mlock(own, 1)).toBe(OK);
});
