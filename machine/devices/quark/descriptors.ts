// The descriptors of the Quark's Ethernet. Each names two buffers, and has a bit that says whether the card owns it.
// They follow each other in RAM up to one that ends the ring, or else each names the next in place of a second buffer.
import type { PhysicalAddress, Ram } from "../../ram.ts";

/** Byte offsets in a descriptor. */
export const descriptor = { status: 0, sizes: 4, first: 8, second: 12, size: 16 } as const;
export const OWNED = 1 << 31;
const SIZE_BITS = 0x1fff;

/** Where each kind of descriptor has the bit that makes it name the next. The bit above that ends the ring. */
export const LINKS = {
  transmit: { offset: descriptor.status, chained: 1 << 20 },
  receive: { offset: descriptor.sizes, chained: 1 << 14 },
} as const;

export interface Descriptor {
  readonly address: PhysicalAddress;
  readonly status: number;
  readonly sizes: number;
  readonly buffers: readonly { readonly address: number; readonly length: number }[];
  readonly next: number;
}

export interface Ring {
  readonly links: (typeof LINKS)[keyof typeof LINKS];
  readonly start: number;
  /** The bytes from one descriptor to the next. */
  readonly stride: number;
}

/** Returns nothing if the card does not own the descriptor, or it lies outside RAM. */
export function ownedAt(ram: Ram, address: number, { links, start, stride }: Ring): Descriptor | undefined {
  if (!ram.contains(address, descriptor.size)) return undefined;
  const [status, sizes, first, second] = [0, 4, 8, 12].map((offset) => ram.u32(address + offset));
  if (!(status & OWNED)) return undefined;
  const flags = ram.u32(address + links.offset);
  const buffers = [{ address: first, length: sizes & SIZE_BITS }];
  if (!(flags & links.chained)) buffers.push({ address: second, length: (sizes >> 16) & SIZE_BITS });
  const following = flags & links.chained ? second : address + stride;
  return { address, status, sizes, buffers, next: flags & (links.chained << 1) ? start : following };
}
