// Small kernels whose ELF files are damaged, through `boot` and its observers.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { keysOf } from "../tools/base/keys.ts";
import { ElfFile } from "../tools/binary/elf/elf-file.ts";
import { Boot } from "../tools/boot/boot.ts";
import { readKernelFile } from "../tools/boot/kernel-file.ts";
import { renderFinding } from "../tools/findings/render.ts";
import { damagedKernel } from "./kernel-damage.ts";
import { finishWatched, MAX_STEPS } from "./machine.ts";
import type { Random } from "./random.ts";
import { withFile } from "./scratch.ts";
import { checkPrintable } from "./views.ts";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const GCC_FLAGS = `-m32 -march=i586 -ffreestanding -fno-pie -no-pie -fno-stack-protector -nostdlib -static
  -Wl,-N,-Ttext=0x100000,-e,start,--build-id=none`.split(/\s+/);
const OLDER_NAMES = `-Dsemtab=semaph -Dbuftab=bptab -Dqueuetab=q -Dmaxheap=maxaddr -Dmkbufpool=mkpool
  -Dprocent=pentry -Dmemblk=mblock -Dbpentry=bpool -Dqentry=qent`;

/** What gcc is given for each kernel. Without -g, the layout is worked out from the symbols and the tables' bytes. */
const BUILDS = [
  "fuzz/kernel.c -g",
  "fuzz/kernel.c -g -DIDLES",
  "fuzz/kernel.c",
  "fuzz/kernel.c -DIDLES",
  `fuzz/kernel.c -g ${OLDER_NAMES}`,
  `fuzz/kernel.c -DIDLES ${OLDER_NAMES}`,
  "examples/segments/segments.c -g -mgeneral-regs-only",
  "test/machine/pc/kernels/triple-fault.c -g",
];
const built = new Map<string, ElfFile>();

export async function kernels(random: Random): Promise<string> {
  const bytes = damagedKernel(random, await build(random.pick(BUILDS)));
  const boot = new Boot(await withFile(bytes, async (path) => readKernelFile(path)), {
    maxSteps: MAX_STEPS,
    maxOutput: 1 << 20,
    timingSeed: random.pick([0, random.word()]),
    check: !random.oneIn(4),
    follows: random.pick([undefined, "memory", "calls", "calls"] as const),
    keys: keysOf(Buffer.from("help\n")),
    output: (): void => {},
    finding: (finding): void => checkPrintable(renderFinding(finding, false)),
  });
  return finishWatched(random, boot);
}

async function build(words: string): Promise<ElfFile> {
  const compile = async (path: string): Promise<ElfFile> => {
    execFileSync("gcc", [...GCC_FLAGS, ...words.split(/\s+/), "-o", path], { cwd: ROOT, stdio: "pipe" });
    return new ElfFile(readFileSync(path));
  };
  const elf = built.get(words) ?? (await withFile("", compile));
  built.set(words, elf);
  return elf;
}
