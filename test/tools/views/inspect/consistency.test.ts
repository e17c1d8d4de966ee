import fc from "fast-check";
import { expect, test } from "vitest";
import { symbols } from "xinu-mem";
import { walk } from "../../../../machine/page-table.ts";
import { TWO_LEVEL } from "../../../../machine/table-format.ts";
import { inspect } from "../../../../tools/state/inspection/inspect.ts";
import { chosenViews } from "../../../../tools/views/inspect/text/index.ts";
import { showSummary } from "../../../../tools/views/inspect/text/summary.ts";
import { dumpOf, scene } from "./scene.ts";

const { xinu, blocks, buffer } = scene();
const [, firstHole, , secondHole] = blocks;
const healthy = inspect(dumpOf(xinu));
const { directory } = healthy.paging.spaces[0];
const frametab = dumpOf(xinu).layout.paging.areas.frametab.address;
const stackBase = healthy.processes[2].stackBase;

function problemsAfter(...writes) {
  const dump = dumpOf(xinu);
  for (const [address, value] of writes)
    dump.ram.setU32(typeof address === "function" ? address(dump.ram) : address, value);
  return inspect(dump).problems.map(({ kind, address }) => [kind, address]);
}

test("a healthy machine reads as it was built", () => {
  expect(healthy.problems).toEqual([]);
  expect(healthy.freeList.slice(0, 2)).toEqual([
    { address: firstHole, length: 64 },
    { address: secondHole, length: 128 },
  ]);
  expect(healthy.heap.free).toBe(xinu.stats.freeBytes);
  expect(healthy.pools).toMatchObject([
    {
      id: 0,
      free: 2,
      count: 2,
      size: 16,
      buffers: [{ address: buffer, hiddenId: 0 }, { hiddenId: null }, { hiddenId: null }],
    },
    { id: 1, free: 0, count: -1, waiters: [3] },
  ]);
  expect(healthy.processes.map(({ state }) => state)).toEqual(["PR_READY", "PR_CURR", "PR_WAIT", "PR_SLEEP"]);
  // The clock went round three times for page 3, and took the next frame for page 4.
  expect(healthy.paging).toMatchObject({
    hand: 2,
    swap: [
      { slot: 0, page: 0x1000000 },
      { slot: 1, page: 0x1001000 },
    ],
    frames: [
      { page: 0x1003000, modify: true },
      { page: 0x1004000 },
      { page: 0x1002000, use: false, modify: false, savedDirty: true },
    ],
  });
});

// biome-ignore format: one damage to a line
test.each([
  ["a wild link", [secondHole, 0x41414141], "free-list-link", secondHole],
  ["a link cut short", [firstHole, 0], "free-list-link", firstHole],
  ["a link that is slightly wrong", [secondHole, healthy.freeList[2].address + 16], "free-list-link", secondHole],
  ["a cycle", [secondHole, firstHole], "free-list-link", secondHole],
  ["a cycle at the end", [healthy.freeList.at(-1).address, firstHole], "free-list-cycle", healthy.freeList.at(-1).address],
  ["a link backwards", [healthy.freeList.at(-1).address, blocks[0]], "free-list-order", healthy.freeList.at(-1).address],
  ["an impossible length", [secondHole + 4, 0x41414141], "free-list-header", secondHole],
  ["a length that overlaps", [firstHole + 4, 96], "free-list-overlap", firstHole],
  ["a wrong total", [symbols.memlist + 4, 8], "free-list-total", symbols.memlist],
  ["a changed pool ID", [buffer - 4, 1], "pool-id", buffer - 4],
  ["a buffer's link", [buffer + 16, 7], "pool-link", buffer + 16],
  ["a pool's count", [symbols.semtab + 2 * 12 + 4, 3], "pool-count", symbols.buftab],
  ["a semaphore's count", [symbols.semtab + 3 * 12 + 4, -2], "semaphore-count", symbols.semtab + 3 * 12],
  ["STACKMAGIC", [stackBase, 0], "stack-magic", stackBase],
  ["a queue's links", [symbols.queuetab + 3 * 8 + 4, 0x006a0003], "queue-link", symbols.queuetab + 3 * 8],
  ["a frame's page", [frametab + 8, 0x1005000], "frame-table", frametab],
])("%s is blamed on the damaged structure", (_, write, kind, address) => {
  expect(problemsAfter(write)[0]).toEqual([kind, address]);
});

test("two pages in one slot, and a page in another's frame, are found", () => {
  const entryOf = (page) => (ram) => walk(ram, TWO_LEVEL, directory, 0x1000000 + page * 4096);
  expect(problemsAfter([entryOf(1), 0x400]).map(([kind]) => kind)).toEqual(["swap-slot", "bitmap"]);
  expect(problemsAfter([entryOf(6), 0x400003])).toEqual([["page-table", entryOf(6)(xinu.ram)]]);
});

test("one damaged structure hides no other", () => {
  const problems = problemsAfter(
    [symbols.memlist, 1],
    [symbols.buftab, 1],
    [stackBase, 1],
    [frametab + 4, 77],
  );
  expect(problems.map(([kind]) => kind)).toEqual(
    expect.arrayContaining(["free-list-link", "pool-link", "stack-magic", "frame-table"]),
  );
});

test("no damage to the tables breaks a view, and no view changes a byte", () => {
  const dump = dumpOf(xinu);
  const { bytes } = dump.ram;
  const words = [];
  for (let address = 0; address < bytes.length; address += 4)
    if (dump.ram.u32(address) !== 0 && (address < 0x404000 || address >= directory)) words.push(address);
  const value = fc.oneof(fc.integer(), fc.nat(400), fc.constantFrom(...words));
  const all = "freeList pools allocations processes semaphores queues frames swap problems pageTables".split(
    " ",
  );
  const flags = {
    ...Object.fromEntries(all.map((flag) => [flag, true])),
    translate: "0x1000000",
    what: `${buffer}`,
    hex: "memlist:32",
  };
  const pristine = bytes.slice();

  const property = fc.property(
    fc.array(fc.tuple(fc.constantFrom(...words), value), { minLength: 1, maxLength: 40 }),
    (writes) => {
      for (const [address, word] of writes) dump.ram.setU32(address, word);
      const inspection = inspect(dump);
      for (const view of chosenViews(dump, inspection, flags))
        expect(view.text().join()).not.toMatch(/undefined|NaN/);
      expect(showSummary(inspection).length).toBeLessThan(50);
      for (const [address] of writes) bytes.set(pristine.subarray(address, address + 4), address);
    },
  );
  fc.assert(property, { seed: 7, numRuns: 150 });
  expect(Buffer.compare(pristine, bytes)).toBe(0);
});

test.each([
  ["total", symbols.memlist + 4, false],
  ["link", firstHole, true],
])("the summary doubts its free bytes only if the list is cut short: a wrong %s", (_, address, isCut) => {
  const dump = dumpOf(xinu);
  dump.ram.setU32(address, 8);
  expect(showSummary(inspect(dump)).join().includes("as far as the damaged list shows")).toBe(isCut);
});
