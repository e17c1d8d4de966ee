import { expect, test } from "vitest";
import { NBPG, PROT_NONE } from "xinu-mem";
import { hex } from "../../../../../kernel/include/hex.ts";
import { inspect } from "../../../../../tools/state/inspection/inspect.ts";
import { difference } from "../../../../../tools/views/inspect/difference.ts";
import { hexDump } from "../../../../../tools/views/inspect/hex-dump.ts";
import { chosenViews } from "../../../../../tools/views/inspect/text/index.ts";
import { showSummary } from "../../../../../tools/views/inspect/text/summary.ts";
import { translate } from "../../../../../tools/views/inspect/translate.ts";
import { dumpData } from "../../../../../tools/views/page/dump/dump-data.ts";
import { folderWith, xinuMem } from "../../../../support/command.ts";
import { dumpOf, scene } from "../scene.ts";
import { unixScene } from "./scene.ts";

const { xinu, main, child, anonymous, last, shared, copied, block, object } = unixScene();
const core = xinu.dump();
const dump = dumpOf(xinu);
const inspection = inspect(dump);
xinu.mprotect(shared, NBPG, PROT_NONE);
xinu.munmap(copied, 2 * NBPG);
xinu.kfree(object);
xinu.free_pages(block, 1);
const later = dumpOf(xinu);

const textOf = (flags, from = dump) =>
  chosenViews(from, inspect(from), { pid: main, ...flags })
    .flatMap(({ text }) => text())
    .join("\n");
const range = (start, pages) => `${hex(start)}-${hex(start + pages * NBPG)}`;

test.each([
  ["maps", `${range(shared, 1)} +rw-s +0 +1 +\\w+ +"data" \\[locked\\]`],
  ["maps", `${range(copied, 2)} +r--p +1 +0 +\\w+ +"data"`],
  ["maps", `pid ${child}: 2 pages resident, no limit`],
  [
    "objects",
    `\n  shadow \\w+: 1 frame, 0 swap slots\n    shown by region ${range(anonymous, 25)} of pid ${child}`,
  ],
  ["files", '"data": 16,384 bytes; cached pages: 0; dirty: 0\n  root: pages [01]-3,'],
  ["frames", `wired +page 0 of "data" +wired .* ${main}:${hex(shared)} ${child}:${hex(shared)}`],
  ["frames", `${hex(block)} +kernel +a block of order 1`],
  ["pageQueues", "2 frames free, and 0 leaving\n.*\nwired +1 "],
  ["swap", "\n +0 +0x\\w+ +0\n"],
  ["zones", "DMA +0-23 +2 +0 +1 +0"],
  ["slabs", "kmalloc-128 +1 +31 +128 +31 +0 +0 +1 +0"],
  ["counters", "\ncopies +1\n"],
])("the view %s shows the scene: %s", (flag, pattern) => {
  expect(textOf({ [flag]: true })).toMatch(new RegExp(pattern));
});

test("the summary counts what is in use, and the daemon's targets are shown", () => {
  expect(showSummary(inspection).join("\n")).toMatch(
    /22 of 24 frames.*\nUnix: +2 address spaces, 7 regions, 6 objects, 1 file, 4 slabs/,
  );
  const withDaemon = dumpOf(unixScene({ reclaim: "bsd", freeTarget: 4, pae: true }).xinu);
  expect(textOf({ pageQueues: true, problems: true }, withDaemon)).toMatch(
    /^No problem.*woken at 1 free, and works until there are 4/s,
  );
});

test.each([
  ["ram", child, last, 0xc0],
  ["ram", main, last, 0xa0 + 23],
  ["cache", child, last - NBPG, 0xa0 + 22],
  ["swap", child, anonymous, 0xa0],
  ["file", main, copied + NBPG, 0x03030303],
  ["zero", main, last + NBPG, 0],
  ["unmapped", main, 0x30000000, null],
])("a page whose place is %s is found and read", (place, pid, address, value) => {
  expect(translate(dump, inspection, pid, address).place).toBe(place);
  expect(hexDump(dump, inspection, pid, address - 4, 8)[1].value).toBe(value);
});

test("an address is described by its region, object and block, or by its frame and slab", () => {
  expect(textOf({ what: `${copied + NBPG}` })).toMatch(
    /\(r--p "data"\), which shows object \w+ over "data"\nit is page 2 of object "data", which is not resident: device files, block 2, type file/,
  );
  expect(textOf({ what: `${object + 8}` })).toMatch(/\(slab\).*\n8 bytes into a taken object of kmalloc-128/);
  const [region] = inspection.unix.spaces[0].regions;
  expect(textOf({ hex: `${region.address + 12}:4` })).toContain("vmregion.rgstart");
});

test("a locked page with no access is not taken for one in swap", () => {
  const text = textOf({ translate: `${shared}`, hex: `${shared}:4` }, later);
  expect(text).toMatch(/not present, .*locked.*be refused.*0x000000f0/s);
  expect(text).not.toContain("swap");
});

test("a difference has regions, frames and caches", () => {
  const changes = difference(inspection, inspect(later));
  const frame = `${(block - dump.layout.paging.areas.frames.address) / NBPG}`;
  for (const change of [
    { structure: "region", key: `${hex(copied)} of pid ${main}`, change: "removed" },
    { structure: "region", key: `${hex(shared)} of pid ${main}`, after: { permissions: "---s" } },
    { structure: "frame", key: frame, change: "removed" },
    { structure: "cache", key: "kmalloc-128", after: { inUse: 0 } },
  ])
    expect(changes).toContainEqual(expect.objectContaining(change));
});

test("the page draws every frame that is in use", () => {
  const frames = dumpData(dump, inspection, "").steps[0].put.filter(({ facts }) => facts.kind === "frame");
  expect(new Set(frames.map(({ facts }) => facts.frame)).size).toBe(22);
  expect(frames.filter(({ facts }) => facts.pid === child)).toHaveLength(1);
});

test("the command prints the parts that are named", () => {
  const flags = [
    "--maps",
    "--objects",
    "--files",
    "--page-queues",
    "--zones",
    "--slabs",
    "--counters",
    "--swap",
  ];
  const { status, stdout } = xinuMem(folderWith({ "a.core": core }), [
    "inspect",
    "a.core",
    "--json",
    ...flags,
  ]);
  const { frames: _, reclaim: __, ...named } = inspection.unix;
  expect({ status, printed: JSON.parse(stdout) }).toEqual({ status: 0, printed: { unix: named } });
});

test("a dump of plain Xinu says that it has none of this", () => {
  expect(textOf({ maps: true }, dumpOf(scene().xinu))).toBe("this view needs a dump of a run with --unix");
});
