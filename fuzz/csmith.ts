// Holds the CPU to qemu-i386 on csmith's random C programs: npx tsx fuzz/csmith.ts COUNT [FIRST_SEED]
// Both run the same ELF file, which ends by writing its checksum with Linux's system call.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Cpu } from "../machine/cpu/cpu.ts";
import { Exit } from "../machine/cpu/exit.ts";
import { ECX, ESP } from "../machine/cpu/registers.ts";
import { Mmu } from "../machine/mmu.ts";
import { Ram } from "../machine/ram.ts";
import { ElfFile, PF_W, PT_LOAD } from "../tools/binary/elf/elf-file.ts";
import { compile } from "../tools/compile/compile.ts";

const HEADERS = "/usr/include/csmith";
export const TOOLS = ["csmith", "qemu-i386", "gcc", "clang"];
/** Seeds take these in turn. */
const BUILDS = [..."0123sg"].flatMap((optimize) => ["gcc", "clang"].map((cc) => ({ cc, optimize })));

/** Some of the programs never end. One that outlasts this under QEMU is skipped. */
const QEMU_MILLISECONDS = 1000;
const MAX_STEPS = 2 ** 30 - 1;
const RAM_BYTES = 16 << 20;
/** Most of a program runs only once. So after a run as steps come more, which meet its code as regions. */
const REGION_THRESHOLDS = [Infinity, 1, 1];

/** csmith's headers ask for these. The programs have no floating point, and print only their checksum. */
const EMPTY_HEADERS = ["assert.h", "float.h", "math.h", "stdio.h"];
const WRAPPER = `
#define UNSAFE_FLOAT
#define assert(condition)
#define printf(format, first, ...) (checksum = (unsigned)(first))
static unsigned checksum;

#define main random_main
#include "random.c"
#undef main

int main(void)
{
	int call = 4;

	random_main();
	asm volatile("int $0x80" : "+a"(call) : "b"(1), "c"(&checksum), "d"(4) : "memory");
	asm volatile("int $0x80" : : "a"(1), "b"(0));
	return 0;
}
`;

export type Verdict = "same" | "skipped" | `differs: ${string}`;

export async function compareWithQemu(seed: number, timeout: number = QEMU_MILLISECONDS): Promise<Verdict> {
  const folder = mkdtempSync(join(tmpdir(), "xinu-mem-csmith-"));
  try {
    const elf = await build(seed, folder);
    writeFileSync(join(folder, "program"), elf, { mode: 0o755 });
    const qemu = spawnSync("qemu-i386", ["program"], { cwd: folder, timeout });
    if (qemu.error && "code" in qemu.error && qemu.error.code === "ETIMEDOUT") return "skipped";
    const expected = qemu.status === 0 ? `${qemu.stdout.readUInt32LE()}` : `${qemu.signal ?? qemu.status}`;
    const found = runOnOurCpu(new ElfFile(elf));
    if (found.every(({ result, steps }) => result === expected && steps === found[0].steps)) return "same";
    return `differs: QEMU gives ${expected}, and we give ${JSON.stringify(found)}`;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function build(seed: number, folder: string): Promise<Uint8Array> {
  execFileSync("csmith", ["--seed", `${seed}`, "--no-argc", "--output", "random.c"], { cwd: folder });
  for (const name of EMPTY_HEADERS) writeFileSync(join(folder, name), "");
  writeFileSync(join(folder, "main.c"), WRAPPER);
  const options = { ...BUILDS[seed % BUILDS.length], includes: [folder, HEADERS] };
  return (await compile([join(folder, "main.c")], options)).elf;
}

/** Each run's checksum, or else how it ended. */
function runOnOurCpu({ entry, segments }: ElfFile): { result: string; steps: number }[] {
  const ram = new Ram(RAM_BYTES);
  const cpu = new Cpu(ram, new Mmu(ram, { tlbEntries: 64, tlbTagged: false }));
  return REGION_THRESHOLDS.map((threshold, round) => {
    for (const { type, flags, virtualAddress, memorySize, data } of segments) {
      // Loading the code again would drop its translations.
      if (type !== PT_LOAD || (round > 0 && !(flags & PF_W))) continue;
      ram.fill(virtualAddress, memorySize, 0);
      ram.write(virtualAddress, data);
    }
    cpu.regionThreshold = threshold;
    cpu.eip = entry;
    cpu.registers[ESP] = RAM_BYTES - 16;
    const exit = cpu.run(MAX_STEPS);
    const result = exit === Exit.Trap ? `${ram.u32(cpu.registers[ECX])}` : `${Exit[exit]} at ${cpu.eip}`;
    return { result, steps: cpu.executed };
  });
}

/** Returns the exit status. */
async function campaign(count: number, firstSeed: number): Promise<number> {
  if (![count, firstSeed].every((number) => Number.isSafeInteger(number) && number >= 0)) {
    console.error("usage: npx tsx fuzz/csmith.ts COUNT [FIRST_SEED]");
    return 2;
  }
  const missing = TOOLS.filter((tool) => spawnSync(tool, ["--version"]).status !== 0);
  if (!existsSync(join(HEADERS, "csmith.h"))) missing.push(`the headers in ${HEADERS}`);
  if (missing.length > 0) {
    console.warn(`notice: skipping csmith's programs, for want of ${missing.join(", ")}`);
    return 0;
  }
  const tally = { same: 0, skipped: 0, different: 0 };
  for (let seed = firstSeed; seed < firstSeed + count; seed++) {
    const verdict = await compareWithQemu(seed).catch((error: Error) => `fails: ${error.message}`);
    if (verdict === "same" || verdict === "skipped") tally[verdict]++;
    else {
      const { cc, optimize } = BUILDS[seed % BUILDS.length];
      console.log(`csmith: seed ${seed}, from ${cc} -O${optimize}, ${verdict}`);
      tally.different++;
    }
  }
  console.log(`csmith: ${tally.same} the same, ${tally.different} not, ${tally.skipped} too long to run`);
  return tally.different > 0 ? 1 : 0;
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  process.exitCode = await campaign(Number(process.argv[2]), Number(process.argv[3] ?? 1));
