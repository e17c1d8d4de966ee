import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";
import { ElfFile } from "../../../tools/binary/elf/elf-file.ts";
import { compile } from "../../../tools/compile/compile.ts";
import { installed } from "../../support/installed.ts";

/** Each compiler, and whether its tests can run here. */
export const COMPILERS = [
  { cc: "gcc", present: installed("gcc") },
  { cc: "clang", present: installed("clang") && installed("ld.lld") },
];

export const EMPTY_MAIN = "int main(void) { return 0; }\n";

const root = realpathSync(mkdtempSync(join(tmpdir(), "xinu-mem-test-")));
const home = process.cwd();
afterAll(() => {
  process.chdir(home);
  rmSync(root, { recursive: true });
});

/** Makes a new folder with these files in it, and makes it the working folder. */
export function enterFolder(files = {}) {
  const folder = mkdtempSync(join(root, "case-"));
  process.chdir(folder);
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(name), { recursive: true });
    writeFileSync(name, contents);
  }
  return folder;
}

/** Compiles those of the files that are not headers. */
export async function build(files, options) {
  enterFolder(files);
  const sources = Object.keys(files).filter((name) => !name.endsWith(".h"));
  const { elf, warnings } = await compile(sources, options);
  return { elf: new ElfFile(elf), warnings };
}

/** The bytes that a global starts with. */
export function bytesOf(elf, name) {
  const { address, size } = elf.symbol(name);
  const section = elf.sections.findLast((each) => each.address > 0 && each.address <= address);
  return Buffer.from(section.data.subarray(address - section.address, address - section.address + size));
}
