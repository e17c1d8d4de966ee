// Builds the kernels in kernels/, and runs them on our PC and on QEMU's.
import { execFile, execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { imageToLoad, loadKernel } from "../../../machine/pc/multiboot.ts";
import { Pc } from "../../../machine/pc/pc.ts";
import { PcStop } from "../../../machine/pc/stop.ts";
import { ElfFile } from "../../../tools/binary/elf/elf-file.ts";
import { folderWith } from "../../support/command.ts";

export const KERNELS = fileURLToPath(new URL("kernels", import.meta.url));
export const GCC_FLAGS =
  `-m32 -march=i586 -g -ffreestanding -fno-pie -no-pie -fno-stack-protector -nostdlib -static
  -Wl,-N,-Ttext=0x100000,-e,start,--build-id=none`.split(/\s+/);
const RAM_MIB = 16;
const QEMU_FLAGS = `-nic none -display none -serial stdio -serial null -no-reboot -m ${RAM_MIB} -cpu pentium
  -device isa-debug-exit,iobase=0xf4,iosize=4`.split(/\s+/);
const LOADABLE = 1;
const MOST_MILLISECONDS = 120_000;

export function expectedOutput(name) {
  return readFileSync(join(KERNELS, `${name}.out`), "utf8");
}

/** Returns the path of the ELF file. */
export function build(name, flags = []) {
  const path = join(folderWith(), `${name}.elf`);
  execFileSync("gcc", [...GCC_FLAGS, ...flags, "-o", path, join(KERNELS, `${name}.c`)], { stdio: "pipe" });
  return path;
}

export function newPc(sink = (_bytes) => {}, timingSeed = 0) {
  return new Pc({ ramBytes: RAM_MIB << 20, timingSeed }, sink);
}

/** Runs a kernel until the machine stops. `stop` is undefined if it never does. */
export function runOnPc(
  path,
  { timingSeed = 0, regionThreshold = undefined, whenIdle = (_pc) => {}, beforeRun = (_pc, _elf) => {} } = {},
) {
  let output = "";
  const pc = newPc((bytes) => {
    output += Buffer.from(bytes).toString("latin1");
  }, timingSeed);
  const elf = new ElfFile(readFileSync(path));
  const pieces = elf.segments
    .filter(({ type }) => type === LOADABLE)
    .map(({ physicalAddress, data, memorySize }) => ({
      address: physicalAddress,
      bytes: data,
      size: memorySize,
    }));
  loadKernel(pc.machine, imageToLoad(elf.bytes, { entry: elf.entry, pieces }, pc.ram.size));
  if (regionThreshold) pc.machine.cpu.regionThreshold = regionThreshold;
  beforeRun(pc, elf);
  let stop: PcStop | undefined;
  try {
    while (pc.clock.milliseconds < MOST_MILLISECONDS && pc.machine.steps < 2e8) {
      if (!pc.run(pc.machine.steps + 1e6)) continue;
      whenIdle(pc);
      pc.clock.skip(1e6);
    }
  } catch (thrown) {
    if (!(thrown instanceof PcStop)) throw thrown;
    stop = thrown;
  }
  pc.machine.console.flush();
  return { pc, output, stop };
}

/** Resolves to what the kernel prints. QEMU's exit status is never 0 after a shutdown, so it is ignored. */
export function runOnQemu(path, flags = []) {
  return new Promise((resolve) => {
    const args = [...QEMU_FLAGS, ...flags, "-kernel", path];
    execFile("qemu-system-i386", args, { timeout: 60_000 }, (_, output) => resolve(output)).stdin.end();
  });
}
