// csmith's programs are free of undefined behaviour, so any finding is false. CSMITH_COUNT=N tries more of them.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runFiles } from "xinu-mem";
import { folderWith } from "../../../support/command.ts";
import { installed } from "../../../support/installed.ts";

const HEADERS = "/usr/include/csmith";
const seeds = Array.from({ length: Number(process.env.CSMITH_COUNT ?? 2) }, (_, index) => 7019 + 13 * index);
const FILES = {
  "main.c": `#define UNSAFE_FLOAT
    #define assert(condition)
    #define printf kprintf
    int kprintf(char *, ...);
    #include "random.c"`,
  ...Object.fromEntries(["assert", "float", "math", "stdio", "string"].map((name) => [`${name}.h`, ""])),
};

describe.each(["gcc", "clang"])("with %s", (cc) => {
  const isReady = installed(cc) && installed("csmith") && existsSync(HEADERS);
  test.skipIf(!isReady).each(seeds)("csmith's program %i has no finding", async (seed) => {
    const folder = folderWith(FILES);
    execFileSync("csmith", ["--seed", `${seed}`, "--no-argc", "--output", "random.c"], { cwd: folder });
    for (const optimize of ["0", "2"]) {
      const options = { cc, optimize, includes: [folder, HEADERS], maxSteps: 30_000_000 };
      const { findings, stats } = await runFiles([join(folder, "main.c")], options);
      // Some of the programs never end.
      expect(
        findings.filter(({ kind }) => kind !== "step-limit"),
        `-O${optimize}`,
      ).toEqual([]);
      expect(stats.steps).toBeGreaterThan(500);
    }
  });
});
