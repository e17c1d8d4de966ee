import fc from "fast-check";
import { expect, test } from "vitest";
import { MAP_ANONYMOUS, MAP_SHARED, NBPG, O_RDWR, PROT_READ, SYSERR } from "xinu-mem";
import { fileNamed } from "../../../kernel/unix/files/inodes.ts";
import { searchTree } from "../../../kernel/unix/rmap/prio-tree.ts";
import { pageAt } from "../../../kernel/unix/space/region.ts";
import { CapturedRun } from "../../../tools/library/run.ts";
import { range, unix } from "./machine.ts";

test("the priority search tree finds what a search of every mapping finds", () => {
  const offset = fc.oneof(fc.nat(12), fc.nat(16000));
  const step = fc.record({
    unmaps: fc.boolean(),
    offset,
    pages: fc.integer({ min: 1, max: 40 }),
    pick: fc.nat(),
  });
  const property = fc.property(fc.array(step, { minLength: 60, maxLength: 120 }), (steps) => {
    function* main(sys) {
      const fd = yield* sys.open("f", O_RDWR);
      const offsets = new Map();
      for (const { unmaps, offset, pages, pick } of steps) {
        const start = unmaps
          ? ([...offsets.keys()][pick % offsets.size] ?? 0x01000000)
          : yield* sys.mmap(0, pages * NBPG, PROT_READ, MAP_SHARED, fd, offset * NBPG);
        expect(unmaps ? yield* sys.munmap(start, pages * NBPG) : start).not.toBe(SYSERR);
        for (const i of range(pages))
          if (unmaps) offsets.delete(start + i * NBPG);
          else offsets.set(start + i * NBPG, offset + i);

        for (const sought of [pick % 50, offset + pages - 1, offset + pages]) {
          const regions = searchTree(kernel, fileNamed(kernel, "f"), sought);
          const expected = [...offsets].filter(([, shown]) => shown === sought).map(([page]) => page);
          expect(regions.map((region) => pageAt(kernel, region, sought)).sort()).toEqual(expected.sort());
        }
      }
    }
    const run = new CapturedRun({ main }, { files: { f: "" }, check: false });
    const { kernel } = run;
    expect(run.result().outcome).toBe("completed");
  });
  fc.assert(property, { seed: 7, numRuns: 15 });
});

test.each(["anonymous", "file"])(
  "a shared %s page leaves every mapping at once, with one process's write",
  (kind) => {
    const xinu = unix({ frames: 12, files: { f: Buffer.alloc(NBPG) } });
    const [page] = xinu.map(1, MAP_SHARED | (kind === "file" ? 0 : MAP_ANONYMOUS), xinu.open("f", O_RDWR));
    const children = range(3).map((index) =>
      xinu.fork(function* (sys) {
        yield* index === 1 ? sys.store("u32", page, 99) : sys.load("u32", page);
        yield* sys.receive();
      }),
    );
    xinu.sleepms(5);
    expect(["mapCount", "dirty", "mapped"].map((figure) => xinu.pagestat(page, figure))).toEqual([3, 1, 0]);
    for (const other of xinu.map(40)) xinu.load("u8", other);
    expect(children.map((pid) => xinu.procstat(pid, "resident"))).toEqual([0, 0, 0]);
    expect([xinu.pagestat(page, "resident"), xinu.stats.writebacks, xinu.load("u32", page)]).toEqual([
      0, 1, 99,
    ]);
  },
);

test("a page that one of its processes keeps using is not evicted", () => {
  const xinu = unix({ frames: 12 });
  const [busy, idle] = xinu.map(2, MAP_SHARED | MAP_ANONYMOUS);
  xinu.salts([busy, idle]);
  const others = xinu.map(60);
  // The first sweep finds every page used, and so takes the oldest.
  xinu.salts(others.slice(0, 15));
  xinu.salts([busy, idle]);
  let lost = 0;
  xinu.child(function* (sys) {
    for (const other of others.slice(15)) {
      yield* sys.load("u8", busy);
      yield* sys.load("u8", other);
      lost += 1 - (yield* sys.pagestat(busy, "resident"));
    }
  });
  expect([lost, xinu.each([busy, idle], "resident")]).toEqual([0, [1, 0]]);
});
