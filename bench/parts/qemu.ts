// The two workloads that need no kernel, on QEMU and on xinu-mem in turn.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { findProgram } from "../../tools/compile/find-program.ts";
import { atLeast, figure, table } from "../markdown.ts";
import { type Bench, type Trial, timed } from "../measure.ts";
import { outputOf, sourceOf } from "../workloads.ts";

const QEMU = "qemu-system-i386";
const BUILD_FLAGS = `-m32 -march=i586 -O0 -ffreestanding -fno-pie -fno-stack-protector -fcf-protection=none
  -Ibench/peers -nostdlib -static -no-pie -Wl,-Ttext-segment=0x100000,--build-id=none`.split(/\s+/);
/** Emulated, with no network and no screen. */
const MACHINE_FLAGS = `-accel tcg -m 16 -nodefaults -nic none -display none -no-reboot
  -debugcon stdio -device isa-debug-exit,iobase=0xf4`.split(/\s+/);
/** isa-debug-exit makes the status twice what is written to it, plus one. */
const STATUS_FOR_OK = 1;

export function qemu(bench: Bench): string {
  if (!findProgram(QEMU)) return `Skipped: ${QEMU} is not installed.`;
  const rows = ["sieve", "calls"].map((name) => {
    const [theirs, unchecked, checked] = bench.measure([
      onQemu(name, bench.scratch),
      bench.xinuMem(["run", sourceOf(name), "--no-check"], outputOf(name)),
      bench.xinuMem(["run", sourceOf(name)], outputOf(name)),
    ]);
    return [
      `\`${name}.c\``,
      figure(theirs.units, 2),
      atLeast(2, theirs.units / unchecked.units, 2),
      atLeast(1, theirs.units / checked.units, 2),
    ];
  });
  const [version] = /\d+\.\d+/.exec(timed(QEMU, ["--version"]).stdout) ?? [];
  return table(["Program", `Units, QEMU ${version}`, "Times its speed, `--no-check`", "Checked"], rows);
}

function onQemu(workload: string, scratch: string): Trial {
  const image = join(scratch, `${workload}.elf`);
  execFileSync("gcc", [...BUILD_FLAGS, "bench/peers/multiboot.c", sourceOf(workload), "-o", image]);
  // The lines after the first are Xinu's own.
  const expected = `${outputOf(workload).split("\n")[0]}\n`;
  return () => {
    const { seconds, stdout } = timed(QEMU, [...MACHINE_FLAGS, "-kernel", image], { status: STATUS_FOR_OK });
    if (stdout !== expected) throw new Error(`under QEMU, ${workload}.c printed:\n${stdout}`);
    return { seconds, peakMebibytes: Number.NaN };
  };
}
