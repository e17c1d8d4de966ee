import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { boot, MAP_ANONYMOUS, MAP_SHARED, NBPG, O_RDWR } from "xinu-mem";
import { vmregion } from "../../../../kernel/unix/layouts.ts";
import { layoutShape } from "../../../../tools/dump/core/layout-shape.ts";
import { writeCore } from "../../../../tools/dump/core/write-core.ts";
import { CapturedRun } from "../../../../tools/library/run.ts";
import { inspect } from "../../../../tools/state/inspection/inspect.ts";
import { folderWith, xinuMem } from "../../../support/command.ts";
import { installed } from "../../../support/installed.ts";
import { open } from "./core-files.ts";

function dumpWithFiles() {
  const xinu = boot({ unix: true, frames: 16, swapPages: 8, files: { first: "one", second: "two" } });
  const page = xinu.mmap(0, NBPG, 3, MAP_SHARED, xinu.open("second", O_RDWR), 0);
  xinu.store("u8", page, "T".charCodeAt(0));
  xinu.sync();
  return open(xinu.dump());
}

test("the files' blocks are in a dump, apart from swap", () => {
  const { run, layout } = dumpWithFiles();
  const blocks = [...run.fileBlocks].map(([block, bytes]) => [
    block,
    Buffer.from(bytes).toString("latin1", 0, 3),
  ]);
  expect(blocks).toEqual([
    [0, "one"],
    [layout.unix.filePages, "Two"],
  ]);
  expect(run.swap.size).toBe(0);
});

test("a machine with a wild pointer in a region can be dumped", () => {
  const xinu = boot({ unix: true, frames: 16 });
  xinu.mmap(0, NBPG, 3, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  const [region] = inspect(open(xinu.dump())).unix.spaces[0].regions;
  xinu.ram.setU32(region.address + vmregion.rgobject, 0x70000000);
  expect(inspect(open(xinu.dump())).problems[0].message).toMatch(/shows 0x70000000, which is no object/);
});

test("a block that a damaged table has had written beyond the disk is left out", () => {
  const run = new CapturedRun({ *main() {} }, { frames: 16, files: { first: "one" } });
  for (const block of [-9, 2 ** 27]) run.kernel.machine.disk.preload(block, new Uint8Array(NBPG));
  expect([...open(writeCore(run, "")).run.fileBlocks.keys()]).toEqual([0]);
});

test("a unix layout that does not fit the rest is refused", () => {
  const { ram, layout } = dumpWithFiles();
  layout.unix.areas.swapmap.size += 4;
  expect(() => layoutShape(ram.size)(layout, "layout")).toThrow(/unix part with an area of the wrong size/);
});

test.skipIf(!installed("gcc") || !installed("gdb"))(
  "gdb sees a forked child's private stack and its regions",
  () => {
    const source = `#include <unix.h>
    void inner(int *pages, char *text) { memdump("child"); }
    process main(void) {
      int *pages = mmap(NULL, 20 * NBPG, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
      int fd = open("note", O_RDWR | O_CREAT), i;
      write(fd, "on the disk", 12);
      for (i = 0; i < 20; i++) pages[i * 1024] = 100 + i;
      if (fork() == 0) inner(pages, mmap(NULL, NBPG, PROT_READ, MAP_PRIVATE, fd, 0));
      return OK;
    }`;
    const folder = folderWith({ "main.c": source });
    xinuMem(folder, [
      "run",
      "main.c",
      "--unix",
      "--frames",
      "12",
      "--dump",
      "run.core",
      "--keep-elf",
      "main.elf",
    ]);
    const commands = [
      "backtrace",
      "frame function inner",
      'printf "%d %d %s\\n", pages[0], pages[19 * 1024], text',
    ];
    const args = [
      "-nx",
      "-batch",
      ...commands.flatMap((command) => ["-ex", command]),
      "main.elf",
      "run.1-child.core",
    ];
    const { stdout } = spawnSync("gdb", args, {
      cwd: folder,
      encoding: "utf8",
      env: { ...process.env, DEBUGINFOD_URLS: "" },
    });
    expect(stdout).toMatch(/inner .* at main.c:2\n#\d .* main \(\) at main.c:8/);
    expect(stdout).toContain("100 119 on the disk");
    expect(xinuMem(folder, ["inspect", "run.1-child.core", "--problems"]).stdout).toBe("No problem found.\n");
  },
);
