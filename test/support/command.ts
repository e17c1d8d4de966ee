import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { runFiles } from "xinu-mem";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const COMMAND = join(ROOT, "dist/xinu-mem.cjs");

/** A folder holding the given files, which goes when the test ends. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "xinu-mem-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

/** Runs the built command. */
export function xinuMem(cwd, args, options = {}) {
  return spawnSync(process.execPath, [COMMAND, ...args], { cwd, encoding: "utf8", ...options });
}

/** Runs C source. Line 1 of `source` is line 1 of the file. */
export function runC(source, options = {}) {
  return runFiles(
    [join(folderWith({ "main.c": `#include <xinu.h>\n#line 1\n${source}` }), "main.c")],
    options,
  );
}

export const FAREWELL = "\n\nAll user processes have completed.\n\n";
