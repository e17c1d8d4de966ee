// The command among awkward files, streams and folders.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, openSync, readFileSync, symlinkSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMAND, folderWith, xinuMem } from "../../support/command.ts";

const program = (body) => `#include <xinu.h>\nprocess main(void) {\n${body}\nreturn OK; }\n`;
const OVERFLOW = "getmem(8)[8] = 1;";

test.each(["--help", "run --help", "--version", "replay --refs 1 --frames 1", "exercise"])(
  "%s ends quietly when its reader has gone",
  async (args) => {
    const child = spawn(process.execPath, [COMMAND, ...args.split(" ")]);
    child.stdout.destroy();
    const [[status], complaints] = await Promise.all([once(child, "close"), child.stderr.toArray()]);
    expect([status, complaints.join("")]).toEqual([141, ""]);
  },
);

test.runIf(existsSync("/dev/full"))("a full disk under stdout is named", () => {
  const stdio = ["ignore", openSync("/dev/full", "w"), "pipe"];
  const { status, stderr } = xinuMem(folderWith({ "main.c": program("") }), ["run", "main.c"], { stdio });
  expect([status, stderr]).toEqual([2, "error: cannot write the output: the disk is full\n"]);
});

test.each(["huge.c", "huge.elf", "endless.c", "endless.ts"])("%s is refused for its size", (name) => {
  const folder = folderWith({ "huge.c": "", "huge.elf": "" });
  if (name.startsWith("huge")) truncateSync(join(folder, name), 65 << 20);
  else symlinkSync("/dev/zero", join(folder, name));
  const { status, stderr } = xinuMem(folder, ["run", name]);
  expect([status, stderr]).toEqual([
    2,
    `error: cannot read ${name}: it is larger than 64 MiB, which is the limit\n`,
  ]);
});

test("debug information cannot have a file quoted that is not a source", () => {
  const folder = folderWith({
    "main.c": program(`#line 1 "diary.txt"\n${OVERFLOW}`),
    "diary.txt": "dear diary",
  });
  const { stderr } = xinuMem(folder, ["run", "main.c", "--report", "run.html"]);
  expect(stderr).toContain("--> diary.txt:1");
  expect(stderr + readFileSync(join(folder, "run.html"), "utf8")).not.toContain("dear diary");
});

test.each(["warning", "error"])("a compiler's %s cannot carry an escape sequence", (kind) => {
  const { stderr } = xinuMem(folderWith({ "main.c": program(`#${kind} \x1b[2J`) }), ["run", "main.c"]);
  expect(stderr).toContain("[2J");
  expect(stderr).not.toContain("\x1b");
});

test("paths may have spaces and accents", () => {
  const folder = folderWith({ "déjà vu/é main.c": program(OVERFLOW) });
  const { stderr } = xinuMem(folder, ["run", "déjà vu/é main.c", "--dump", "déjà vu/é 1.core"]);
  expect(stderr).toContain(`--> déjà vu/é main.c:3 in main (pid 2, "Main process")\n    3 | ${OVERFLOW}`);
  expect(xinuMem(folder, ["inspect", "déjà vu/é 1.core", "--allocations"]).stdout).toContain("é main.c:3");
});
