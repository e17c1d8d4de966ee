// Where a page is, worked out from the descriptors and the swap map. It trusts neither hash table.

import type { Pid } from "../../../../kernel/include/types.ts";
import { PAGE_SIZE } from "../../../../machine/ram.ts";
import type { Dump } from "../../dump.ts";
import type { Descriptor, DiskFile, UnixMemory, VmObject, VmRegion } from "./model.ts";

export interface PageLocation {
  /** The object that has the page, or is to have it. */
  readonly object: number;
  readonly offset: number;
  readonly frame: number | null;
  /** Where it comes from when it is in no frame. Blocks are counted from the start of their device. */
  readonly type: "zero" | "swap" | "file" | "beyond the file";
  readonly device: "swap" | "files" | null;
  readonly block: number | null;
}

const NO_BLOCK = { device: null, block: null } as const;

export function offsetAt(region: VmRegion, address: number): number {
  return region.offset + Math.floor((address - region.start) / PAGE_SIZE);
}

export function endOffset(region: VmRegion): number {
  return offsetAt(region, region.end);
}

export class Pages {
  readonly objects: ReadonlyMap<number, VmObject>;
  readonly files: ReadonlyMap<number, DiskFile>;
  /** Those in use, by number. */
  readonly frames: ReadonlyMap<number, Descriptor>;
  readonly regions: readonly VmRegion[];
  private readonly inFrames = new Map<string, number>();
  private readonly inSwap = new Map<string, number>();

  constructor(
    private readonly dump: Dump,
    readonly memory: UnixMemory,
  ) {
    this.objects = new Map(memory.objects.map((object) => [object.address, object]));
    this.files = new Map(memory.files.map((file) => [file.address, file]));
    this.frames = new Map(memory.frames.map((descriptor) => [descriptor.frame, descriptor]));
    this.regions = memory.spaces.flatMap(({ regions }) => regions);
    for (const { object, offset, frame } of memory.frames) this.inFrames.set(`${object} ${offset}`, frame);
    for (const { object, offset, slot } of memory.swap) this.inSwap.set(`${object} ${offset}`, slot);
  }

  regionAt(pid: Pid, address: number): VmRegion | undefined {
    const space = this.memory.spaces.find((candidate) => candidate.pid === pid);
    return space?.regions.find(({ start, end }) => address >= start && address < end);
  }

  /** An object, and each beneath it. A chain that loops is cut where it would repeat. */
  chainOf(top: number): VmObject[] {
    const chain = new Set<VmObject>();
    for (let at = this.objects.get(top); at && !chain.has(at); at = this.objects.get(at.backing ?? -1))
      chain.add(at);
    return [...chain];
  }

  /** The first object down the chain to have the page hides all beneath. */
  locate(top: number, offset: number): PageLocation {
    for (const { address } of this.chainOf(top)) {
      const location = this.within(address, offset);
      if (location.frame !== null || location.type !== "zero" || this.files.has(address)) return location;
    }
    return this.within(top, offset);
  }

  /** Where one object has a page, whatever lies beneath it. */
  within(object: number, offset: number): PageLocation {
    const page = { object, offset, frame: this.inFrames.get(`${object} ${offset}`) ?? null };
    const file = this.files.get(object);
    if (file && offset * PAGE_SIZE >= file.size) return { ...page, type: "beyond the file", ...NO_BLOCK };
    if (file && this.isWritten(file, offset))
      return { ...page, type: "file", device: "files", block: file.firstBlock + offset };
    const slot = this.inSwap.get(`${object} ${offset}`);
    if (slot !== undefined) return { ...page, type: "swap", device: "swap", block: slot };
    return { ...page, type: "zero", ...NO_BLOCK };
  }

  /** The page's block on the disk as a whole, which has swap first and then the files. */
  diskBlock({ device, block }: PageLocation): number | null {
    return block === null
      ? null
      : block + (device === "files" ? (this.dump.layout.paging?.swapSlots ?? 0) : 0);
  }

  private isWritten(file: DiskFile, offset: number): boolean {
    const bits = this.dump.layout.unix?.structs.inode.fields.iwritten;
    if (!bits || offset >>> 3 >= bits.size) return false;
    return (this.dump.ram.u8(file.address + bits.offset + (offset >>> 3)) & (1 << (offset & 7))) !== 0;
  }
}
