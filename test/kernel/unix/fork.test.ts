import { expect, test } from "vitest";
import { MAP_ANONYMOUS, MAP_SHARED, NBPG, SYSERR } from "xinu-mem";
import { KERNEL_SLABS, range, unix } from "./machine.ts";

function* waitToBeTold(sys) {
  yield* sys.receive();
}

test("fork copies no page, and then each write copies one", () => {
  const xinu = unix();
  const pages = xinu.map(10);
  xinu.stamp(pages, 1);
  expect(xinu.during(() => xinu.fork(waitToBeTold))).toMatchObject({ copies: 0, freeFrames: 0 });
  expect(xinu.during(() => xinu.salts(pages)).minorFaults).toBe(0);
  expect(xinu.during(() => xinu.stamp([...pages.slice(0, 3), pages[0]], 2))).toMatchObject({
    copies: 3,
    freeFrames: -3,
  });
});

test("an eager fork copies exactly the pages that exist, wherever they are", () => {
  const xinu = unix({ eagerFork: true, frames: 12 });
  const pages = xinu.map(30).slice(0, 20);
  xinu.stamp(pages, 1);
  function* writer(sys) {
    yield* sys.receive();
    for (const page of pages) yield* sys.store("u32", page, 0);
  }
  expect(xinu.during(() => xinu.fork(writer)).copies).toBe(20);
  xinu.stamp(pages, 2);
  xinu.send(3, 0);
  xinu.waitpid(3);
  expect([xinu.vmstat("copies"), xinu.salts(pages)]).toEqual([20, Array(20).fill(2)]);
});

test("private pages part at the fork, and shared ones do not, even through swap", () => {
  const xinu = unix({ frames: 8 });
  const [own, shared] = [xinu.map(12), xinu.map(12, MAP_SHARED | MAP_ANONYMOUS)];
  xinu.stamp(own, 1);
  const seen = [];
  const child = xinu.fork(function* (sys) {
    yield* sys.receive();
    for (const page of own) seen.push((yield* sys.load("u32", page)) - page);
    for (const page of [...own, ...shared]) yield* sys.store("u32", page, page + 3);
  });
  xinu.stamp(own.slice(0, 6), 2);
  xinu.send(child, 0);
  xinu.waitpid(child);
  expect(seen).toEqual(Array(12).fill(1));
  expect(xinu.salts([...own, ...shared])).toEqual([
    ...Array(6).fill(2),
    ...Array(6).fill(1),
    ...Array(12).fill(3),
  ]);
});

test("a chain grows with each living child, and collapses as they end, with no page left behind", () => {
  const xinu = unix();
  const pages = xinu.map(4);
  const children = range(5).map((round) => {
    xinu.stamp(pages.slice(0, 1 + (round % 4)), round);
    return xinu.fork(waitToBeTold);
  });
  const lengths = [xinu.pagestat(pages[0], "chain")];
  for (const child of [2, 0, 4, 1, 3]) {
    xinu.kill(children[child]);
    lengths.push(xinu.pagestat(pages[0], "chain"));
  }
  expect(lengths).toEqual([6, 5, 4, 3, 2, 1]);
  expect([xinu.salts(pages), xinu.stats.framesInUse]).toEqual([[4, 3, 3, 3], 4 + KERNEL_SLABS]);
});

test("forks with no write between them share one frozen object, though the region has been split", () => {
  const xinu = unix();
  const pages = xinu.map(5);
  xinu.stamp(pages);
  xinu.munmap(pages[2], NBPG);
  const children = range(20).map(() => xinu.fork(waitToBeTold));
  expect(xinu.each([pages[0], pages[4]], "chain")).toEqual([2, 2]);
  for (const child of children) xinu.kill(child);
  expect(xinu.each([pages[0], pages[4]], "chain")).toEqual([1, 1]);
  expect(xinu.during(() => xinu.stamp([pages[0], pages[4]], 1)).copies).toBe(0);
});

test("the child has its own copy of the vgetmem heap, and of its free list", () => {
  const xinu = unix();
  const seen = [];
  function* parent(sys) {
    const block = yield* sys.vgetmem(16);
    yield* sys.store("u32", block, 42);
    yield* sys.waitpid(
      yield* sys.fork(function* (sys, address) {
        seen.push(yield* sys.load("u32", address), (yield* sys.vgetmem(8)) - address);
      }, block),
    );
    seen.push((yield* sys.vgetmem(8)) - block);
  }
  const pid = xinu.vcreate(parent, 1024, 4, 20, "parent");
  xinu.resume(pid);
  xinu.waitpid(pid);
  expect(seen).toEqual([42, 16, 16]);
});

test("a fork that finds no pid changes nothing", () => {
  const xinu = unix();
  const pages = xinu.map(2);
  xinu.stamp(pages, 5);
  const results = range(100).map(() => xinu.fork(waitToBeTold));
  // Of 99 pids, the null process and main have two.
  expect(results.filter((pid) => pid === SYSERR)).toHaveLength(3);
  for (const pid of results) xinu.kill(pid);
  xinu.drop_caches();
  expect([xinu.salts(pages), xinu.stats.framesInUse]).toEqual([[5, 5], 2 + KERNEL_SLABS]);
});

test("waitpid waits through messages, and leaves them in the mailbox", () => {
  const xinu = unix();
  const child = xinu.fork(function* (sys) {
    yield* sys.sleepms(5);
    yield* sys.send(2, 77);
    yield* sys.sleepms(5);
  });
  expect([xinu.waitpid(child), xinu.stats.milliseconds, xinu.recvclr()]).toEqual([child, 10, 77]);
  expect([xinu.waitpid(child), xinu.waitpid(2), xinu.waitpid(-1)]).toEqual([child, SYSERR, SYSERR]);
});
