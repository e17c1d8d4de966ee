import type { VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Kernel } from "../../core/kernel.ts";
import { NULL, OK, SYSERR } from "../../include/constants.ts";
import { hex } from "../../include/hex.ts";
import type { Blocking, Pid, Status, Syserr } from "../../include/types.ts";
import { roundUp } from "../../memory/memory-map.ts";
import { getpid } from "../../process/proctab.ts";
import { MAP_ANONYMOUS, MAP_FIXED, MAP_PRIVATE, MAP_SHARED, PROT_WRITE } from "../constants.ts";
import { allowsReading, allowsWriting, inodeOf, openFile } from "../files/descriptors.ts";
import { FILE_BYTES } from "../files/inodes.ts";
import { RG_NEVER_WRITE, RG_SHARED } from "../layouts.ts";
import { badProtection, badRange } from "./ranges.ts";
import { endOf, regionsIn, regionsOf, startOf } from "./region.ts";
import { addRegion, isolate, type NewRegion, ONE_REGION, removeRegion } from "./region-map.ts";
import { spaceEnd } from "./space.ts";

/** Adds a region, and touches no page. `address` is only a wish, unless MAP_FIXED has it replace what is there. */
export function* mmap(
  kernel: Kernel,
  address: VirtualAddress,
  length: number,
  protection: number,
  flags: number,
  fd: number,
  offset: number,
): Blocking<VirtualAddress | Syserr> {
  const pid = getpid(kernel);
  const problem =
    badFlags(flags) ??
    badProtection(protection) ??
    (length === 0 ? "the length is 0" : undefined) ??
    (flags & MAP_FIXED ? badRange(kernel, address, length) : undefined);
  if (problem) return kernel.refuse(problem);
  const size = roundUp(length, PAGE_SIZE);
  const backing =
    flags & MAP_ANONYMOUS
      ? { flags: flags & MAP_SHARED ? RG_SHARED : 0 }
      : fileBacking(kernel, fd, offset, size, (flags & MAP_SHARED) !== 0, protection);
  if (backing === SYSERR) return SYSERR;
  const start = flags & MAP_FIXED ? address : findGap(kernel, pid, address, size);
  if (start === NULL) return kernel.refuse(`the address space has no gap of ${size} bytes (--address-limit)`);

  const end = start + size;
  const replaced = yield* isolate(kernel, start, end, ONE_REGION);
  if (replaced === SYSERR) return SYSERR;
  for (const region of replaced) removeRegion(kernel, region);
  addRegion(kernel, pid, { start, end, protection, ...backing });
  kernel.on.remapped?.("mmap", start, end);
  return start;
}

/** The range may cover parts of regions, several of them, or none. */
export function* munmap(kernel: Kernel, start: VirtualAddress, length: number): Blocking<Status> {
  const problem = badRange(kernel, start, length);
  if (problem) return kernel.refuse(problem);
  const regions = yield* isolate(kernel, start, start + roundUp(length, PAGE_SIZE));
  if (regions === SYSERR) return SYSERR;
  for (const region of regions) {
    kernel.on.remapped?.("munmap", startOf(kernel, region), endOf(kernel, region));
    removeRegion(kernel, region);
  }
  return OK;
}

function badFlags(flags: number): string | undefined {
  const unknown = flags & ~(MAP_SHARED | MAP_PRIVATE | MAP_FIXED | MAP_ANONYMOUS);
  if (unknown) return `there is no flag ${hex(unknown)}`;
  if (!(flags & MAP_SHARED) === !(flags & MAP_PRIVATE))
    return "the flags need one of MAP_SHARED and MAP_PRIVATE";
  return undefined;
}

function fileBacking(
  kernel: Kernel,
  fd: number,
  offset: number,
  size: number,
  shared: boolean,
  protection: number,
): Pick<NewRegion, "flags" | "file" | "offset"> | Syserr {
  const opened = openFile(kernel, fd);
  if (opened === NULL) return kernel.refuse(`descriptor ${fd} is not open, and the flags lack MAP_ANONYMOUS`);
  if (offset % PAGE_SIZE !== 0)
    return kernel.refuse(`the offset ${offset} is not a multiple of ${PAGE_SIZE}`);
  if (offset + size > FILE_BYTES) return kernel.refuse(`no file reaches beyond ${FILE_BYTES} bytes`);
  if (!allowsReading(kernel, opened)) return kernel.refuse(`descriptor ${fd} is not open for reading`);
  const neverWrite = shared && !allowsWriting(kernel, opened);
  if (neverWrite && protection & PROT_WRITE) return kernel.refuse(`descriptor ${fd} is not open for writing`);
  const flags = (shared ? RG_SHARED : 0) | (neverWrite ? RG_NEVER_WRITE : 0);
  return { flags, file: inodeOf(kernel, opened), offset: offset / PAGE_SIZE };
}

/** The address that is wished for if it is free, or else the lowest that is, or NULL. */
function findGap(kernel: Kernel, pid: Pid, wish: VirtualAddress, size: number): VirtualAddress {
  if (!badRange(kernel, wish, size) && regionsIn(kernel, pid, wish, wish + size).length === 0) return wish;
  let start = kernel.map.privateHeap;
  for (const region of regionsOf(kernel, pid)) {
    if (start + size <= startOf(kernel, region)) break;
    start = endOf(kernel, region);
  }
  return start + size <= spaceEnd(kernel, pid) ? start : NULL;
}
