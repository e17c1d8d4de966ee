import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, ROOT, xinuMem } from "../../../support/command.ts";
import { scene } from "./scene.ts";

const SAMPLES = join(ROOT, "test/tools/dump/samples");
const { xinu, blocks, buffer } = scene();
const before = xinu.dump();
xinu.freemem(blocks[2], 24);
xinu.freebuf(buffer);
const after = xinu.dump();

const inspect = (...args) =>
  xinuMem(folderWith({ "a.core": before, "b.core": after }), ["inspect", "a.core", ...args]);
const json = (...args) => JSON.parse(inspect(...args, "--json").stdout);

test("a dump of real Xinu reads as the system itself printed", () => {
  const rows = (word) =>
    readFileSync(join(SAMPLES, "healthy.txt"), "utf8")
      .split("\n")
      .map((line) => line.split(" "))
      .filter(([first]) => first === word);
  const { status, stdout } = xinuMem(SAMPLES, [
    "inspect",
    "healthy.core.gz",
    "--symbols",
    "healthy.nm",
    "--json",
  ]);
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    problems: [],
    freeList: rows("free").map((row) => ({ address: +row[1], length: +row[2] })),
    pools: rows("pool").map((row) => ({ id: +row[1], free: +row[3], semaphore: +row[5], count: +row[7] })),
    processes: rows("process").map((row) => ({
      pid: +row[1],
      priority: +row[5],
      stackBase: +row[7],
      name: row.slice(9).join(" "),
    })),
  });
});

test("a damaged one exits with 1, and its words are labelled", () => {
  expect(
    xinuMem(SAMPLES, "inspect corrupt.raw.gz --symbols corrupt.nm --hex 0x1422fc:12".split(" ")),
  ).toMatchObject({
    status: 1,
    stdout: `0x001422fc  0x41414141  AAAA
0x00142300  0x41414141  AAAA  memblk.mnext
0x00142304  0x41414141  AAAA  memblk.mlength
`,
    stderr: expect.stringContaining("1 problem"),
  });
});

test("the summary fits on a screen", () => {
  const { status, stdout } = inspect();
  expect([status, stdout.split("\n").length <= 30]).toEqual([0, true]);
  expect(stdout).toMatch(
    /free in 4 blocks.*3 of 3 frames and 2 swap slots.*waiter +PR_WAIT on 3.*No problem found/s,
  );
});

test.each([
  [0x1003004, { place: "ram", physical: 0x400004 }, 0],
  [0x1001000, { place: "swap", slot: 1 }, 0xa1],
  [0x1007000, { place: "zero" }, 0],
  [0x1008000, { place: "unmapped" }, null],
])("address %d is translated, and read from wherever it is", (address, translation, value) => {
  expect(json("--pid", "4", "--translate", `${address}`, "--hex", `${address}:4`)).toMatchObject({
    translation,
    words: [{ address, value }],
  });
});

test.each([
  [buffer - 4, /just before a buffer in use of pool 0.*is pool ID/s],
  [blocks[1] + 4, /4 bytes into a free block of 64 bytes.*memblk\.mlength/s],
  [blocks[2] + 3, /3 bytes into 24 bytes that pid 2 got from getmem at .*scene\.ts:\d+/],
  ["proctab+116", /proctab\[2\]\.prstkptr/],
  [0x3edffc, /stack of pid 2.*STACKMAGIC/s],
  [0x401000, /frame 1, which holds page 0x01004000 of pid 4/],
  [0x403000, /page-directory entry for 0x00000000/],
])("--what %s", (address, description) => {
  expect(inspect("--what", `${address}`).stdout).toMatch(description);
});

test("a difference is told in structures", () => {
  const changes = json("--diff", "b.core").changes.filter(({ structure }) =>
    /^(free block|pool|semaphore)$/.test(structure),
  );
  expect(changes).toMatchObject([
    { structure: "free block", change: "changed", before: { length: 64 }, after: { length: 64 + 24 + 128 } },
    { structure: "free block", change: "removed", before: { length: 128 } },
    { structure: "pool", key: "0", after: { free: 3 } },
    { structure: "semaphore", key: "2", after: { count: 3 } },
  ]);
  expect(inspect("--diff", "a.core").stdout).toBe("no structure differs\n");
});

test.each([
  [["--what", "1420ff"], /for hexadecimal, write 0x1420ff/],
  [["--what", "00142000"], /for hexadecimal, write 0x00142000/],
  [["--hex", "memlist:0"], /the length must be from 1/],
  [["--pid", "9", "--page-tables"], /no process 9; its pids are 0, 2, 3, 4/],
  [["--html", "b.core"], /ends in \.html/],
  [["--diff", "none"], /cannot read none/],
])("%j is bad usage", (args, message) => {
  expect(inspect(...args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
});

test("both commands write a page", () => {
  const folder = folderWith({ "a.core": before });
  xinuMem(folder, ["inspect", "a.core", "--html", "dump.html"]);
  xinuMem(folder, ["run", join(ROOT, "examples/tour.ts"), "--report", "run.html"]);
  for (const page of ["dump.html", "run.html"])
    expect(readFileSync(join(folder, page), "utf8")).toMatch(/^<!doctype html>/i);
});
