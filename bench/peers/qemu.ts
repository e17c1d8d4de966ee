// A workload on QEMU's emulated PC, linked with the stub in multiboot/ in place of Xinu.
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { peerTrial, type Trial } from "../measure.ts";
import { ownOutputOf, sourceOf } from "../workloads.ts";
import type { Peer } from "./peer.ts";

const STUB = "bench/peers/multiboot";
/** The stub is built at -O0 too, as real Xinu is. */
const BUILD_FLAGS = `-m32 -march=i586 -O0 -ffreestanding -fno-pie -fno-stack-protector -fcf-protection=none
  -I${STUB} -nostdlib -static -no-pie -Wl,-Ttext-segment=0x100000,--build-id=none`.split(/\s+/);
/** Emulated, with no network and no screen. */
const MACHINE_FLAGS = `-accel tcg -m 16 -nodefaults -nic none -display none -no-reboot
  -debugcon stdio -device isa-debug-exit,iobase=0xf4`.split(/\s+/);
/** isa-debug-exit makes the status twice what is written to it, plus one. */
export const STATUS_AT_POWEROFF = 1;

export const QEMU: Peer = {
  command: "qemu-system-i386",

  build(workload: string, scratch: string): Trial {
    const image = join(scratch, `${workload}.elf`);
    const stub = readdirSync(STUB)
      .filter((name) => name.endsWith(".c"))
      .map((name) => join(STUB, name));
    execFileSync("gcc", [...BUILD_FLAGS, sourceOf(workload), ...stub, "-o", image]);
    return peerTrial(
      this.command,
      [...MACHINE_FLAGS, "-kernel", image],
      ownOutputOf(workload),
      STATUS_AT_POWEROFF,
    );
  },
};
