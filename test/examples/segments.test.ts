import { execFileSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runOnQemu } from "../machine/pc/support.ts";
import { folderWith, ROOT, xinuMem } from "../support/command.ts";
import { installed } from "../support/installed.ts";

const EXPECTED = readFileSync(new URL("segments.out", import.meta.url), "utf8");

/** Returns the path of the ELF file. */
function build(compiler) {
  const folder = folderWith();
  cpSync(join(ROOT, "examples/segments"), folder, { recursive: true });
  execFileSync("make", ["-B", `CC=${compiler}`], { cwd: folder, stdio: "pipe" });
  return join(folder, "segments.elf");
}

describe.runIf(installed("gcc") && installed("make"))("the example of segments", () => {
  test.each(["gcc", "gcc -O2"])("boots with no finding when built by %s", (compiler) => {
    expect(xinuMem(ROOT, ["boot", build(compiler)])).toMatchObject({
      status: 0,
      stdout: EXPECTED,
      stderr: "",
    });
  });

  test.runIf(installed("qemu-system-i386"))("prints the same on QEMU, which ignores the limit", async () => {
    const unchecked = "linear 0x300100 -> physical 0x300100, which holds 0x00";
    expect(await runOnQemu(build("gcc"))).toBe(
      EXPECTED.replaceAll("segment fault (exception 13)", unchecked),
    );
  });
});
