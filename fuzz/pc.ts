// What the campaigns on a whole PC share.
import { Pc } from "../machine/pc/pc.ts";
import { PcStop } from "../machine/pc/stop.ts";
import type { Random } from "./random.ts";

export const RAM_BYTES = 2 << 20;
export const E1000 = 0xf0000000;
export const QUARK_ETHERNET = 0x90002000;

/** Where each device's registers start, and how many bytes of them are worth trying. */
export const PORTS = [
  [0x20, 2],
  [0xa0, 2],
  [0x4d0, 2],
  [0x40, 4],
  [0x3f8, 8],
  [0x2f8, 8],
  [0xcf8, 8],
  [0xd010, 8],
] as const;

export const MAPPED = [
  ...[0, 0xc0, 0x100, 0x400, 0x2800, 0x3800, 0x5400, 0x1ffe0].map((offset) => [E1000 + offset, 0x28]),
  ...[0, 0xff0, 0x1000, 0x1fe0].map((offset) => [QUARK_ETHERNET + offset, 0x50]),
  ...[0x00, 0x18, 0xa0, 0xa5, 0xa6, 0xf8].map((address) => [0xe0000000 + address * 0x1000, 0x104]),
  [0x9000b000, 0x24],
  [0xfed1f13c, 0x10],
  [0xfff10000, 0x60],
];

export function newPc(random: Random): Pc {
  return new Pc({ ramBytes: RAM_BYTES, timingSeed: random.pick([0, random.word()]) }, () => {});
}

/** An address in one of some ranges, which is most often aligned. */
export function addressIn(random: Random, ranges: readonly (readonly number[])[]): number {
  const [start, length] = random.pick(ranges);
  return start + (random.below(length) & (length > 8 && !random.oneIn(8) ? ~3 : -1));
}

/** A PcStop is a proper end to a case. Any other exception is our bug, and is thrown on. */
export function orStopped(act: () => string): string {
  try {
    return act();
  } catch (thrown) {
    if (thrown instanceof PcStop) return thrown.cause;
    throw thrown instanceof Error ? thrown : new Error(`it threw ${JSON.stringify(thrown)}`);
  }
}
