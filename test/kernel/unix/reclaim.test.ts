import { describe, expect, test } from "vitest";
import { layouts, MAP_SHARED, NBPG, O_RDWR, OK, PROT_READ, SYSERR, symbols } from "xinu-mem";
import { KERNEL_SLABS, range, unix } from "./machine.ts";

const count = (flags) => flags.filter(Boolean).length;

describe.each(["policy", "bsd", "linux", "cheapest"])("under %s", (reclaim) => {
  test("locked pages never go, and take no fault, until they are unlocked", () => {
    const xinu = unix({ frames: 16, reclaim });
    const [locked, others] = [xinu.map(4), xinu.map(40)];
    expect([xinu.mlock(locked[0] + 1, 3 * NBPG), xinu.vmstat("wiredPages")]).toEqual([OK, 4]);
    xinu.stamp(others);
    expect(xinu.during(() => xinu.stamp(locked))).toMatchObject({ minorFaults: 0, majorFaults: 0 });
    expect(xinu.mlock(others[0], 4 * NBPG)).toBe(SYSERR);
    xinu.munlock(locked[0], 4 * NBPG);
    for (const salt of range(3)) xinu.stamp(others, salt);
    expect(xinu.each(locked, "resident")).toEqual([0, 0, 0, 0]);
  });

  test("pages that are written after each page of a long scan are read back once at most, on average", () => {
    const xinu = unix({ frames: 64, reclaim, files: { big: new Uint8Array(1000 * NBPG) } });
    const file = xinu.mmap(0, 1000 * NBPG, PROT_READ, MAP_SHARED, xinu.open("big", O_RDWR), 0);
    const hot = xinu.map(16);
    for (const page of range(1000)) {
      xinu.salts([file + page * NBPG]);
      xinu.stamp(hot);
    }
    expect(xinu.vmstat("fileReads")).toBe(1000);
    expect(xinu.vmstat("swapReads")).toBeLessThanOrEqual(16);
  });

  test("a failed write loses no page", () => {
    const xinu = unix({ frames: 10, reclaim, writeErrors: 0.5 });
    const pages = xinu.map(40);
    xinu.stamp(pages, 6);
    expect([xinu.salts(pages), xinu.findings]).toEqual([Array(40).fill(6), []]);
    expect(xinu.vmstat("failedWrites")).toBeGreaterThan(10);
  });

  test("a disk that never writes ends in a kill, and not in a hang", () => {
    const xinu = unix({ frames: 10, reclaim, writeErrors: 1 });
    const pages = xinu.map(40);
    xinu.child(function* (sys) {
      for (const page of pages) yield* sys.store("u8", page, 1);
    });
    expect(xinu.findings).toMatchObject([{ kind: "out-of-memory", pid: 3 }]);
  });

  test("one instruction gets all its pages, with many processes and the fewest frames", () => {
    const xinu = unix({ frames: 8, reclaim });
    const pages = xinu.map(6);
    xinu.stamp(pages);
    const seen = [];
    const children = range(5).map((index) =>
      xinu.fork(function* (sys) {
        for (const page of pages.slice(1)) yield* sys.store("u32", page - 2, 0x01010101 * index);
        for (const page of pages.slice(1))
          seen.push((yield* sys.load("u32", page - 2)) === 0x01010101 * index);
      }),
    );
    for (const child of children) xinu.waitpid(child);
    expect(count(seen)).toBe(25);
  });
});

test("a failed read kills those who waited for that page, and no one else", () => {
  const xinu = unix({ readErrors: 1, files: { f: "x" } });
  const fd = xinu.open("f", O_RDWR);
  const [[page], [zeros]] = [xinu.map(1, MAP_SHARED, fd), xinu.map(1)];
  const survivors = [];
  for (const address of [page, zeros, page])
    xinu.fork(function* (sys) {
      yield* sys.load("u8", address);
      survivors.push(yield* sys.getpid());
    });
  xinu.sleepms(5);
  expect([survivors, xinu.vmstat("fileReads"), xinu.vmstat("filePages")]).toEqual([[4], 1, 0]);
  expect(xinu.findings[0]).toMatchObject({ kind: "disk-error", address: page, pid: 3 });
  expect(xinu.read(fd, zeros, 1)).toBe(SYSERR);
});

test("fsync reports a failed write, and the page stays dirty", () => {
  const xinu = unix({ writeErrors: 1, files: { f: "x" } });
  const fd = xinu.open("f", O_RDWR);
  const [page] = xinu.map(1, MAP_SHARED, fd);
  xinu.store("u8", page, 1);
  expect([xinu.fsync(fd), xinu.pagestat(page, "dirty")]).toEqual([SYSERR, 1]);
});

describe("the pageout daemon", () => {
  test("is a process that cannot be killed, and does not keep the run from ending", () => {
    const xinu = unix({ reclaim: "bsd" });
    const name = symbols.proctab + 99 * layouts.procent.size + layouts.procent.prname;
    expect([xinu.loadString(name), xinu.kill(99), xinu.run().outcome]).toEqual([
      "pageout",
      SYSERR,
      "completed",
    ]);
  });

  test("sleeps until free frames run short, and then frees up to its target", () => {
    const xinu = unix({ reclaim: "bsd", frames: 64, freeTarget: 16 });
    const pages = xinu.map(100);
    while (xinu.vmstat("daemonRuns") === 0) xinu.stamp([pages.shift()]);
    expect(xinu.vmstat("freeFrames")).toBeLessThan(16);
    expect(xinu.vmstat("freeFrames")).toBeGreaterThan(0);
    xinu.sleepms(100);
    expect([xinu.vmstat("freeFrames"), xinu.vmstat("daemonRuns")]).toEqual([16, 1]);
  });

  test("writes scattered dirty pages with far fewer seeks in batches than singly", () => {
    const seeks = (writeBatch) => {
      const xinu = unix({ reclaim: "bsd", frames: 64, freeTarget: 32, writeBatch, diskSeek: 5 });
      const pages = xinu.map(200);
      xinu.stamp(pages);
      const { seeks, swapReads, swapWrites } = xinu.during(() =>
        xinu.stamp(pages.map((_, i) => pages[(i * 77) % 200])),
      );
      return (seeks - swapReads) / swapWrites;
    };
    expect(seeks(1)).toBeGreaterThan(0.5);
    expect(seeks(16)).toBeLessThan(0.2);
  });
});

test("in Linux's life cycle, touching an inactive page is a minor fault with no transfer", () => {
  const xinu = unix({ reclaim: "linux", frames: 32 });
  const pages = xinu.map(40);
  xinu.stamp(pages, 8);
  xinu.sleepms(50);
  const inactive = pages.filter((page) => xinu.pagestat(page, "resident") && !xinu.pagestat(page, "mapped"));
  expect(inactive.length).toBeGreaterThan(3);
  expect(xinu.vmstat("inactivePages")).toBe(inactive.length);
  expect(xinu.during(() => expect(xinu.salts(inactive)).toEqual(inactive.map(() => 8)))).toMatchObject({
    minorFaults: inactive.length,
    reactivations: inactive.length,
    majorFaults: 0,
    swapReads: 0,
    swapWrites: 0,
  });
});

test("cheapest first takes discardable pages, then clean ones, then dirty ones, whatever their ages", () => {
  const xinu = unix({ reclaim: "cheapest", frames: 12 + KERNEL_SLABS, files: { f: Buffer.alloc(4 * NBPG) } });
  const [dirty, clean, fresh] = [xinu.map(4), xinu.map(4), xinu.map(12)];
  xinu.stamp(dirty);
  xinu.salts(clean);
  xinu.read(xinu.open("f", O_RDWR), xinu.getmem(4 * NBPG), 4 * NBPG);
  const left = range(3).map((round) => {
    xinu.stamp(fresh.slice(4 * round, 4 * round + 4));
    return [
      xinu.vmstat("filePages"),
      count(xinu.each(clean, "resident")),
      count(xinu.each(dirty, "resident")),
    ];
  });
  expect(left).toEqual([
    [0, 4, 4],
    [0, 0, 4],
    [0, 0, 0],
  ]);
});
