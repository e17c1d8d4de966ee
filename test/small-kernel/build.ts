// Builds the small kernel: a Xinu-like multiboot kernel of our own, which the tests and the benchmark of `boot` run.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, parse } from "node:path";
import { fileURLToPath } from "node:url";

const KERNEL = fileURLToPath(new URL(".", import.meta.url));
const LIBRARY = fileURLToPath(new URL("../../bench/peers/multiboot", import.meta.url));
const SOURCES = [
  ...readdirSync(KERNEL)
    .filter((name) => /\.[cS]$/.test(name))
    .map((name) => join(KERNEL, name)),
  join(LIBRARY, "format.c"),
  join(LIBRARY, "string.c"),
];
const COMPILE_FLAGS =
  "-c -m32 -march=i586 -ffreestanding -fno-pie -fno-stack-protector -fcf-protection=none".split(" ");

/** Emulated, with no network and no screen. The kernel's path comes next. */
export const QEMU_FLAGS: readonly string[] = `-accel tcg -m 16 -nodefaults -nic none -display none -no-reboot
  -serial stdio -device isa-debug-exit,iobase=0xf4 -kernel`.split(/\s+/);

/** The text of one of the kernel's files. */
export function kernelSource(name: string): string {
  return readFileSync(join(KERNEL, name), "utf8");
}

/** The object files of the kernel and of any `additions`, compiled once into `folder` with gcc's `flags`. */
export class SmallKernel {
  private readonly sources: readonly string[];

  constructor(
    private readonly folder: string,
    private readonly flags: readonly string[],
    additions: readonly string[] = [],
  ) {
    this.sources = [...SOURCES, ...additions];
    mkdirSync(folder, { recursive: true });
    this.compile(folder, this.sources);
  }

  /**
   * Writes `files` into `folder`, links them with the kernel, and returns the path of the ELF file. One of them must
   * have `main`. A file with the name of one of the kernel's takes its place. `defines` are flags for those files alone.
   */
  link(folder: string, files: Readonly<Record<string, string>>, defines: readonly string[] = []): string {
    mkdirSync(folder, { recursive: true });
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    const own = Object.keys(files).filter((name) => /\.[cS]$/.test(name));
    const kept = this.sources.filter((path) => !own.includes(parse(path).base));
    const hasOwnHeader = Object.keys(files).some((name) => name.endsWith(".h"));
    this.compile(folder, hasOwnHeader ? [...own, ...kept] : own, defines);

    const objects = [
      ...kept.map((path) => objectFile(hasOwnHeader ? folder : this.folder, path)),
      ...own.map((name) => objectFile(folder, name)),
    ];
    const elf = join(folder, "xinu.elf");
    const script = join("kernel.ld" in files ? folder : KERNEL, "kernel.ld");
    execFileSync("ld", ["-m", "elf_i386", "-T", script, "-o", elf, ...objects]);
    return elf;
  }

  private compile(cwd: string, sources: readonly string[], defines: readonly string[] = []): void {
    execFileSync("gcc", [...COMPILE_FLAGS, ...this.flags, ...defines, "-I.", `-I${KERNEL}`, ...sources], {
      cwd,
    });
  }
}

function objectFile(folder: string, source: string): string {
  return join(folder, `${parse(source).name}.o`);
}
