import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runFiles } from "../../../../../tools/library/index.ts";
import { enterFolder } from "../../../compile/workbench.ts";

function filesIn(name) {
  const folder = join(import.meta.dirname, name);
  return Object.fromEntries(
    readdirSync(folder).map((file) => [file, readFileSync(join(folder, file), "utf8")]),
  );
}

/** Sound versions of all six calls, by file name. */
export const SYSTEM = filesIn("system");
/** Allocators of many designs, and workloads for them. */
export const ALLOCATORS = filesIn("allocators");

/** One of those files, with each pair of texts swapped. */
export function changed(name, ...pairs) {
  let source = SYSTEM[name];
  for (const [from, to] of pairs) {
    if (!source.includes(from)) throw new Error(`${name} has no ${from}`);
    source = source.replaceAll(from, to);
  }
  return { [name]: source };
}

/** Runs `body` as main. Its first line is line 3 of main.c. */
export function runMain(files, body, options = {}, before = "") {
  const main = `#include <xinu.h>\n${before.replaceAll("\n", " ")} process main(void) {\n${body}\nreturn OK; }\n`;
  return runSources({ ...files, "main.c": main }, options);
}

export function runSources(files, options = {}) {
  enterFolder(files);
  return runFiles(
    Object.keys(files).filter((name) => name.endsWith(".c")),
    options,
  );
}

/** `allocator` is the stem of its file, and then any macros to define: "segregated BATCH BUG=1". */
function chosen(allocator) {
  const [stem, ...defines] = allocator.split(" ");
  const files = { "memlist.h": ALLOCATORS["memlist.h"], [`${stem}.c`]: ALLOCATORS[`${stem}.c`] };
  return { files, defines: allocator.includes("BUG=") ? defines : [...defines, "BUG=0"] };
}

export function runAllocator(allocator, workload, options = {}) {
  const { files, defines } = chosen(allocator);
  return runSources({ ...files, [workload]: ALLOCATORS[workload] }, { ...options, defines });
}

/** As `runMain`, beside one of the allocators. */
export function runOnAllocator(allocator, body, options = {}, before = "") {
  const { files, defines } = chosen(allocator);
  return runMain(files, body, { ...options, defines }, before);
}

export function errorsOf({ findings }) {
  return findings.filter(({ severity }) => severity === "error");
}
