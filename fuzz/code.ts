import { SYSTEM_CALL_VECTOR } from "../kernel/include/abi.ts";
import { GLOBALS_START } from "../kernel/include/globals.ts";
import { bytesOf } from "./assemble.ts";
import { hostFor, KERNELS, withBodies } from "./host.ts";
import { finishWatched, startRun } from "./machine.ts";
import type { Random } from "./random.ts";

/** Random bytes as code. They are a loop, and are translated early, so that regions get them as well as steps. */
export async function code(random: Random): Promise<string> {
  const host = await hostFor(random.pick(KERNELS));
  const places = [host.addressOf("scratch"), host.addressOf("bodies"), GLOBALS_START, 0xc00000, 0xfffffe, 0];
  const setRegister = (register: number): number[] => [
    0xb8 + register,
    ...bytesOf(random.oneIn(8) ? random.edge() : random.pick(places) + random.pick([0, random.below(256)])),
  ];
  const byte = (): number => random.below(256);
  // Bytes alone seldom make a long run, since most ModRM bytes give a wild address. These name a register's.
  const modrm = (): number =>
    random.pick([0, 0xc0]) | (random.below(8) << 3) | random.pick([0, 1, 2, 3, 6, 7]);
  const pieces: (() => number[])[] = [
    (): number[] => [byte()],
    (): number[] => [byte(), modrm()],
    (): number[] => [(random.below(8) << 3) | random.below(4), modrm()], // arithmetic
    (): number[] => [0x0f, random.pick([byte(), 0x20, 0x22, 0xa3 + random.below(30)]), modrm()],
    (): number[] => [0xd8 + random.below(8), modrm()], // x87
    (): number[] => [random.pick([0x66, 0xf2, 0xf3]), 0xa4 + random.below(12)], // strings
    (): number[] => setRegister(random.below(8)),
    (): number[] => [0xb8, ...bytesOf(random.below(64)), 0xcd, SYSTEM_CALL_VECTOR],
  ];
  const favourites = random.oneIn(4)
    ? pieces.slice(0, 1)
    : [...pieces, ...Array(20).fill(random.pick(pieces))];
  const loop = Array.from({ length: 1 + random.below(random.pick([4, 40])) }, () =>
    random.pick(favourites)(),
  ).flat();
  loop.push(...Array(6).fill(0x90)); // nop, for the last instruction to take its operands from
  const bytes = [...[0, 1, 2, 3, 6, 7].flatMap(setRegister), ...loop, 0xe9, ...bytesOf(-loop.length - 5)];

  const run = startRun(random, withBodies(host, Uint8Array.from(bytes)), host.profile);
  run.kernel.machine.cpu.regionThreshold = random.pick([1, 2, 50]);
  return finishWatched(random, run);
}
