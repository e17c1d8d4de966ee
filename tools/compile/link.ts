import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { linkerScript } from "./kernel-interface.ts";
import type { LibraryObjects } from "./libxc.ts";
import { runTool, type ToolResult } from "./run-tool.ts";

/** The name of the linked program, in the scratch folder. */
export const PROGRAM_FILE = "program.elf";

/**
 * The flags that GNU ld and lld share. Debug sections stay uncompressed so that we can read them.
 * The relocations stay because they tell the checker which constants are the addresses of variables.
 */
const LINKER_FLAGS = [
  "-m",
  "elf_i386",
  "-static",
  "-z",
  "noexecstack",
  "-z",
  "max-page-size=4096",
  "--emit-relocs",
  "--compress-debug-sections=none",
];

/** Links `inputs`, which are objects in the scratch folder or further flags, with libxc. */
export function link(
  linker: string,
  library: LibraryObjects,
  inputs: string[],
  scratch: string,
  script: string = linkerScript(),
): Promise<ToolResult> {
  writeFileSync(join(scratch, "xinu.ld"), script);
  for (const [name, bytes] of Object.entries(library)) writeFileSync(join(scratch, name), bytes, "base64");
  const args = [...LINKER_FLAGS, ...inputs, ...Object.keys(library), "-T", "xinu.ld", "-o", PROGRAM_FILE];
  return runTool(linker, args, { scratch, cwd: scratch });
}
