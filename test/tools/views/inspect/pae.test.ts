import fc from "fast-check";
import { expect, test } from "vitest";
import { inspect } from "../../../../tools/state/inspection/inspect.ts";
import { Labels } from "../../../../tools/views/inspect/labels.ts";
import { chosenViews } from "../../../../tools/views/inspect/text/index.ts";
import { translate } from "../../../../tools/views/inspect/translate.ts";
import { dumpOf, scene } from "./scene.ts";

const { xinu } = scene({ pae: true });
const dump = dumpOf(xinu);
const healthy = inspect(dump);
const { pid } = healthy.paging.spaces[0];
// The reserve follows three frames at 4 MiB. The kernel takes its first ten pages, and the pager the next three.
const [ROOT, DIRECTORY, TABLE] = [0x40d000, 0x40e000, 0x40f000];
/** The heap starts at 16 MiB, and a table maps 2. */
const DIRECTORY_ENTRY = DIRECTORY + 8 * 8;

test("frames and swap read as they do with two levels", () => {
  const { frames, swap } = inspect(dumpOf(scene().xinu)).paging;
  expect(healthy).toMatchObject({ problems: [], paging: { frames, swap, spaces: [{ directory: ROOT }] } });
});

test("a translation shows all three levels", () => {
  expect(translate(dump, healthy, pid, 0x1003010).steps).toEqual([
    "0x01003010 splits into directory-pointer index 0, directory index 8, table index 3 and offset 0x10",
    `the directory-pointer table of pid ${pid}, in CR3, is at 0x0040d000`,
    "the directory-pointer entry, at 0x0040d000, is 0x000000000040e001: 0x0040e000, present",
    "the directory entry, at 0x0040e040, is 0x000000000040f023: 0x0040f000, present, write, use",
    "the table entry, at 0x0040f018, is 0x0000000000400063: 0x00400000, present, write, use, modify",
    "the frame and the offset make the physical address 0x00400010",
  ]);
  const places = [0x1001000, 0x1007000, 0x40000000].map(
    (address) => translate(dump, healthy, pid, address).place,
  );
  expect(places).toEqual(["swap", "zero", "unmapped"]);
});

test("labels name each level, and both halves of an entry", () => {
  const labels = new Labels(dump, healthy);
  expect(
    [ROOT + 24, ROOT + 32, DIRECTORY_ENTRY, TABLE + 8, TABLE + 12].map((word) => labels.at(word)),
  ).toEqual([
    `page-directory-pointer entry of pid ${pid} for 0xc0000000: not present`,
    undefined,
    `page-directory entry of pid ${pid} for 0x01000000: 0x0040f000, present, write, use`,
    `page-table entry of pid ${pid} for 0x01001000: not present, in swap slot 1`,
    `high half of the page-table entry of pid ${pid} for 0x01001000`,
  ]);
});

test("the view of the tables has the identity map and the five pages", () => {
  const [view] = chosenViews(dump, healthy, { pageTables: true, pid });
  const lines = view.text().join("\n");
  expect(lines).toMatch(/0x00000000 +mapped to itself, up to 0x00ffffff/);
  expect(lines.match(/0x0100\d000 +0x0040f0\w\w/g).map((row) => row.slice(-2))).toEqual([
    "00",
    "08",
    "10",
    "18",
    "20",
  ]);
});

// biome-ignore format: one damage to a line
test.each([
  ["a pointer into the heap", ROOT + 8, 0x200001, ROOT + 8, /pointer .* 0x00200000, which is not a page directory/],
  ["a write bit in a pointer", ROOT, DIRECTORY | 3, ROOT, /reserved bits/],
  ["a directory entry outside RAM", DIRECTORY + 80, 0x7000003, DIRECTORY + 80, /0x07000000, which is not a page table/],
  ["a table above 4 GiB", DIRECTORY_ENTRY + 4, 1, DIRECTORY_ENTRY, /0x000000010040f000, which is not a page table/],
  ["a page above 4 GiB", TABLE + 3 * 8 + 4, 1, TABLE + 3 * 8, /page 0x01003000 .* high half/],
  ["a page in another's frame", TABLE + 6 * 8, 0x400003, TABLE + 6 * 8, /page 0x01006000 .* does not give/],
])("%s is found", (_, at, word, address, message) => {
  const damaged = dumpOf(xinu);
  damaged.ram.setU32(at, word);
  expect(inspect(damaged).problems).toContainEqual(
    expect.objectContaining({ kind: "page-table", address, message: expect.stringMatching(message) }),
  );
});

test("no damage to the three levels breaks a view", () => {
  const damaged = dumpOf(xinu);
  const place = fc.tuple(fc.constantFrom(ROOT, DIRECTORY_ENTRY, TABLE), fc.nat(7));
  const value = fc.oneof(fc.integer(), fc.constantFrom(ROOT | 1, DIRECTORY | 1, TABLE | 3));
  const flags = {
    pageTables: true,
    problems: true,
    pid,
    translate: "0x1003000",
    hex: `${ROOT}:64`,
  };
  const property = fc.property(fc.array(fc.tuple(place, value), { minLength: 1 }), (writes) => {
    for (const [[base, word], bits] of writes) damaged.ram.setU32(base + 4 * word, bits);
    for (const view of chosenViews(damaged, inspect(damaged), flags))
      expect(view.text().join()).not.toMatch(/undefined|NaN/);
    damaged.ram.write(ROOT, dump.ram.read(ROOT, 3 * 4096));
  });
  fc.assert(property, { seed: 7, numRuns: 40 });
});
