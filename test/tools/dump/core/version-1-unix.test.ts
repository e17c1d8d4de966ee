import { expect, test } from "vitest";
import { inspect } from "../../../../tools/state/inspection/inspect.ts";
import { hexDump } from "../../../../tools/views/inspect/hex-dump.ts";
import { translate } from "../../../../tools/views/inspect/translate.ts";
import { beside, open, printed, VERSION_1_UNIX } from "./core-files.ts";

const { file, pages, parent, child } = printed(beside("version-1-unix.txt").toString());
const dump = open(VERSION_1_UNIX);
const inspection = inspect(dump);
const wordAt = (pid, address) => hexDump(dump, inspection, pid, address, 4)[0].value;
const placeOf = (pid, address) => translate(dump, inspection, pid, address).place;

test("it is sound, and has its machine and both address spaces", () => {
  expect(inspection.problems).toEqual([]);
  expect([dump.tableFormat.name, inspection.paging.frameCount]).toEqual(["pae", 16]);
  for (const pid of [parent, child]) {
    const { regions } = inspection.unix.spaces.find((space) => space.pid === pid);
    expect(regions).toContainEqual(expect.objectContaining({ start: file, end: file + 2 * 4096 }));
    expect(regions).toContainEqual(expect.objectContaining({ start: pages, end: pages + 24 * 4096 }));
  }
});

test("each process reads its pages from frames and from swap, and the child has its own last one", () => {
  const words = (pid) => Array.from({ length: 24 }, (_, page) => wordAt(pid, pages + page * 4096));
  const written = Array.from({ length: 24 }, (_, page) => 1000 + page);
  expect(words(parent)).toEqual(written);
  expect(words(child)).toEqual(written.with(23, 2023));
  expect([placeOf(child, pages), placeOf(child, pages + 23 * 4096)]).toEqual(["swap", "ram"]);
});

test("the file's page is read from the disk", () => {
  expect(inspection.unix.files).toMatchObject([{ name: "note", size: 2 * 4096 }]);
  expect([placeOf(parent, file + 4096), wordAt(parent, file + 4096)]).toEqual(["file", 0xf11e]);
});
