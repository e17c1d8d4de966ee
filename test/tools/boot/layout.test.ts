import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, ROOT, xinuMem } from "../../support/command.ts";
import { installed } from "../../support/installed.ts";

const SOURCE = readFileSync(join(ROOT, "fuzz/kernel.c"), "utf8");
const GCC_FLAGS = `-m32 -march=i586 -g -ffreestanding -fno-pie -no-pie -fno-stack-protector -nostdlib -static
  -Wl,-N,-Ttext=0x100000,-e,start,--build-id=none`.split(/\s+/);

test.runIf(installed("gcc")).each([
  ["a field whose name has an accent", "short prdesc[5];", "short prdesc[5], durée;"],
  ["a key of 64 bits", "int32 qkey;", "long long qkey;"],
])("the dump of a kernel with %s can be read", (_, before, after) => {
  expect(SOURCE).toContain(before);
  const folder = folderWith({ "kernel.c": SOURCE.replace(before, after) });
  execFileSync("gcc", [...GCC_FLAGS, "-I", join(ROOT, "fuzz"), "kernel.c"], { cwd: folder, stdio: "pipe" });
  expect(xinuMem(folder, ["boot", "a.out", "--dump", "end.core"]).stderr).toContain("use-after-free");
  const { stdout, stderr } = xinuMem(folder, ["inspect", "end.core", "--processes"]);
  expect(stderr).toBe("");
  expect(stdout).toContain("child");
});
