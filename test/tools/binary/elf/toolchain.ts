import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

const FREESTANDING = ["-m32", "-march=i586", "-ffreestanding", "-fno-pic", "-fno-stack-protector"];

/** A scratch copy of the sample program, and the means to build it and run tools on it. */
export function workshop() {
  const directory = realpathSync(mkdtempSync(join(tmpdir(), "xinu-mem-symbols-")));
  cpSync(new URL("program", import.meta.url), directory, { recursive: true });
  afterAll(() => rmSync(directory, { recursive: true }));
  const run = (program, args, input = "") =>
    execFileSync(program, args, { cwd: directory, input, encoding: "utf8", maxBuffer: 1 << 28 });

  let count = 0;
  function build(compiler, flags, { link = [], main = "main.c" } = {}) {
    const path = join(directory, `program${count++}.elf`);
    const objects = ["stub.s", "lib/checksum.c", main].map((source, index) => {
      const options = source === "stub.s" ? ["-m32"] : [...FREESTANDING, ...flags];
      run(compiler, [...options, "-c", source, "-o", `${index}.o`]);
      return `${index}.o`;
    });
    const linker = compiler === "clang" ? "ld.lld" : "ld";
    run(linker, ["-m", "elf_i386", "-Ttext=0x1000", ...link, ...objects, "-o", path]);
    return { path, bytes: new Uint8Array(readFileSync(path)) };
  }
  return { directory, run, build };
}
