// Starts a kernel as a Multiboot 1 loader does.
import { EAX, EBX, ESP } from "../cpu/registers.ts";
import type { Machine } from "../machine.ts";
import type { PhysicalAddress } from "../ram.ts";
import { inHex } from "./cpu/faults.ts";

const HEADER_MAGIC = 0x1badb002;
const LOADER_MAGIC = 0x2badb002;
/** The header must lie within this many bytes of the file's start. */
const SEARCHED_BYTES = 8192;
/** Byte offsets in the header. Those after the checksum are there only with HAS_ADDRESSES. */
const header = {
  flags: 4,
  checksum: 8,
  self: 12,
  load: 16,
  loadEnd: 20,
  bssEnd: 24,
  entry: 28,
  size: 32,
} as const;
const HAS_ADDRESSES = 1 << 16;
/** Of the requests that a loader must meet or refuse, we meet those for aligned modules and for the memory's size. */
const UNMET_REQUESTS = 0xfffc;

/** Byte offsets in what the kernel is told, and the flags that say which fields are filled. */
const info = {
  flags: 0,
  lowerKib: 4,
  upperKib: 8,
  commandLine: 16,
  mapLength: 44,
  map: 48,
  size: 88,
} as const;
const FILLED = (1 << 0) | (1 << 2) | (1 << 6);
const MAP_ROW_BYTES = 24;
const [AVAILABLE, RESERVED] = [1, 2];

/** These lie about where QEMU puts them, since some kernels go on using the loader's stack. */
const STACK = 0x6f00;
const INFO = 0x9500;
const LOWEST_LOAD = 0xa000;
const LOW_RAM_END = 0x9fc00;
const FIRMWARE = 0xf0000;
const HIGH_RAM = 0x100000;

/** A part of a kernel. Zeros follow its bytes, up to `size`. */
export interface KernelPiece {
  readonly address: PhysicalAddress;
  readonly bytes: Uint8Array;
  readonly size: number;
}

export interface KernelImage {
  readonly pieces: readonly KernelPiece[];
  readonly entry: PhysicalAddress;
}

/** Where a file has its multiboot header, or -1. */
export function findHeader(file: Uint8Array): number {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  for (let at = 0; at + header.self <= Math.min(file.length, SEARCHED_BYTES); at += 4) {
    const [magic, flags, checksum] = [0, header.flags, header.checksum].map((offset) =>
      view.getUint32(at + offset, true),
    );
    if (magic === HEADER_MAGIC && ((magic + flags + checksum) | 0) === 0) return at;
  }
  return -1;
}

/** What to load, or why the file cannot be loaded. `fromElf` is what to load unless the header has addresses. */
export function imageToLoad(file: Uint8Array, fromElf: KernelImage, ramBytes: number): KernelImage | string {
  const at = findHeader(file);
  if (at < 0) return `it has no multiboot header in its first ${SEARCHED_BYTES} bytes`;
  const view = new DataView(file.buffer, file.byteOffset + at, Math.min(header.size, file.length - at));
  const flags = view.getUint32(header.flags, true);
  if (flags & UNMET_REQUESTS)
    return `its multiboot header asks for ${flags & 4 ? "a video mode" : "what Multiboot 1 does not define"}, which this machine lacks`;
  const image = flags & HAS_ADDRESSES ? imageByAddresses(file, at, view) : fromElf;
  if (!image) return "the addresses in its multiboot header do not fit the file";
  const stray = image.pieces.find(({ address, size }) => address < LOWEST_LOAD || address + size > ramBytes);
  if (stray)
    return `it asks for ${stray.size} bytes at ${inHex(stray.address)}, and a kernel must lie from ${inHex(LOWEST_LOAD)} to ${inHex(ramBytes)}`;
  const isEntryLoaded = image.pieces.some(
    ({ address, bytes }) => image.entry >= address && image.entry < address + bytes.length,
  );
  return isEntryLoaded ? image : `its entry point, ${inHex(image.entry)}, is not in what it loads`;
}

function imageByAddresses(file: Uint8Array, at: number, view: DataView): KernelImage | undefined {
  if (view.byteLength < header.size) return undefined;
  const field = (name: keyof typeof header): number => view.getUint32(header[name], true);
  const address = field("load");
  const start = at - (field("self") - address);
  const length = field("loadEnd") === 0 ? file.length - start : field("loadEnd") - address;
  const size = field("bssEnd") === 0 ? length : field("bssEnd") - address;
  if (start < 0 || start > at || length < 0 || start + length > file.length || size < length)
    return undefined;
  return { pieces: [{ address, bytes: file.subarray(start, start + length), size }], entry: field("entry") };
}

/** For a machine that has just been made, whose RAM is all zeros. */
export function loadKernel({ ram, cpu }: Machine, { pieces, entry }: KernelImage): void {
  const map = [
    [0, LOW_RAM_END, AVAILABLE],
    [LOW_RAM_END, 0xa0000 - LOW_RAM_END, RESERVED],
    [FIRMWARE, HIGH_RAM - FIRMWARE, RESERVED],
    [HIGH_RAM, ram.size - HIGH_RAM, AVAILABLE],
  ];
  const rows = INFO + info.size;
  for (const [index, [start, length, type]] of map.entries())
    for (const [word, value] of [MAP_ROW_BYTES - 4, start, 0, length, 0, type].entries())
      ram.setU32(rows + index * MAP_ROW_BYTES + 4 * word, value);
  ram.setU32(INFO + info.flags, FILLED);
  ram.setU32(INFO + info.lowerKib, LOW_RAM_END / 1024);
  ram.setU32(INFO + info.upperKib, (ram.size - HIGH_RAM) / 1024);
  // The command line is empty: it is the zero that follows the map.
  ram.setU32(INFO + info.commandLine, rows + map.length * MAP_ROW_BYTES);
  ram.setU32(INFO + info.mapLength, map.length * MAP_ROW_BYTES);
  ram.setU32(INFO + info.map, rows);

  for (const { address, bytes } of pieces) ram.write(address, bytes);
  cpu.registers[EAX] = LOADER_MAGIC;
  cpu.registers[EBX] = INFO;
  cpu.registers[ESP] = STACK;
  cpu.eip = entry;
}
