// A POSIX process's address space. From the bottom: code that it may only read, its variables, the heap, which grows
// up, regions from mmap, which go down, and the stack.
import { EBP, ESP } from "../../../machine/cpu/registers.ts";
import { PTE_PRESENT, PTE_WRITE, type VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import { MIB } from "../../core/config.ts";
import type { Kernel } from "../../core/kernel.ts";
import { TEXT_START } from "../../include/abi.ts";
import { NULL } from "../../include/constants.ts";
import { WORD } from "../../include/layouts.ts";
import type { Blocking, Pid, Syserr } from "../../include/types.ts";
import { roundUp } from "../../memory/memory-map.ts";
import { store } from "../../paging/access.ts";
import { NEAR_NULL, reportAccess } from "../../paging/diagnostics.ts";
import { findEntry, kernelDirectory } from "../../paging/page-tables.ts";
import type { PageFault } from "../../paging/pager.ts";
import { getpid } from "../../process/proctab.ts";
import { runMachineCode } from "../../programs/machine-code.ts";
import { reserve } from "../allocators/reserve.ts";
import { PROT_NONE, PROT_READ, PROT_WRITE } from "../constants.ts";
import { RG_GUARD, RG_STACK } from "../layouts.ts";
import { killLargest } from "../sharing/oom-killer.ts";
import { reportIllegal } from "../space/diagnostics.ts";
import { mmap as mmapAt } from "../space/mmap.ts";
import { endOf, regionsOf, startOf } from "../space/region.ts";
import { addRegion } from "../space/region-map.ts";
import { provideSpace, spaceEnd } from "../space/space.ts";
import { SIGSEGV } from "./abi.ts";
import { addressIn, setStatus } from "./kintab.ts";

const READ_WRITE = PROT_READ | PROT_WRITE;

/** 8 MiB, unless the address space is very small. Its pages come only as they are touched. */
export function stackBytes(addressLimit: number): number {
  return Math.min(8 * MIB, roundUp(addressLimit / 4, PAGE_SIZE));
}

/** Takes all of the identity map from the program but its code, which becomes read-only. The kernel needs no map. */
export function hideKernel(kernel: Kernel): void {
  const { ram, map, image } = kernel;
  const codeEnd = addressIn(image, "kintab");
  for (let page = 0; page < map.privateHeap; page += PAGE_SIZE) {
    const entry = findEntry(kernel, kernelDirectory(kernel), page);
    const isCode = page >= TEXT_START && page < codeEnd;
    ram.setU32(entry, isCode ? ram.u32(entry) & ~PTE_WRITE : ram.u32(entry) & ~PTE_PRESENT);
  }
}

/** Makes main's space, and runs it. Each character of an argument stands for one byte. */
export function* runMain(kernel: Kernel, pid: Pid, args: readonly string[]): Blocking<void> {
  const { image, config } = kernel;
  provideSpace(kernel, pid);
  while (!(yield* reserve(kernel, { vm_region: 3, vm_object: 3, anon_vma: 3 }))) yield* killLargest(kernel);
  const top = spaceEnd(kernel, pid);
  const bottom = top - stackBytes(config.addressLimit);
  const [start, end] = [addressIn(image, "data"), addressIn(image, "break")];
  addRegion(kernel, pid, { start, end, protection: READ_WRITE, flags: 0 });
  addRegion(kernel, pid, { start: bottom - PAGE_SIZE, end: bottom, protection: PROT_NONE, flags: RG_GUARD });
  addRegion(kernel, pid, { start: bottom, end: top, protection: READ_WRITE, flags: RG_STACK });

  const esp = yield* pushArguments(kernel, top, args);
  kernel.machine.cpu.registers[ESP] = esp;
  kernel.machine.cpu.registers[EBP] = NULL;
  kernel.on.stackMapped?.(pid, bottom, top);
  yield* runMachineCode(kernel);
}

/** Lays out a call with argc, argv and an empty environment, below their strings. Returns the stack pointer. */
function* pushArguments(
  kernel: Kernel,
  top: VirtualAddress,
  args: readonly string[],
): Blocking<VirtualAddress> {
  const argv: VirtualAddress[] = [];
  let at = top - args.reduce((bytes, text) => bytes + text.length + 1, 0);
  // The arguments of a call start at a multiple of 16.
  const frame = Math.floor((at - (args.length + 4) * WORD) / 16) * 16;
  const table = frame + 3 * WORD;
  for (const text of args) {
    argv.push(at);
    for (const character of `${text}\0`) yield* store(kernel, at++, 1, character.charCodeAt(0));
  }
  const words = [kernel.image.userret, args.length, table, table + args.length * WORD, ...argv, NULL];
  for (const [index, word] of words.entries()) yield* store(kernel, frame + (index - 1) * WORD, WORD, word);
  return frame - WORD;
}

/** With no address, a region takes the highest gap, which leaves the heap room to grow. */
export function mmap(
  kernel: Kernel,
  address: VirtualAddress,
  length: number,
  protection: number,
  flags: number,
  fd: number,
  offset: number,
): Blocking<VirtualAddress | Syserr> {
  const wish = address === NULL ? highestGap(kernel, roundUp(length, PAGE_SIZE)) : address;
  return mmapAt(kernel, wish, length, protection, flags, fd, offset);
}

function highestGap(kernel: Kernel, size: number): VirtualAddress {
  const pid = getpid(kernel);
  // Nothing lies near the stack, so that a frame too large for it does not land in another region.
  let end = spaceEnd(kernel, pid) - roundUp(kernel.config.addressLimit / 16, PAGE_SIZE);
  for (const region of regionsOf(kernel, pid).reverse()) {
    if (endOf(kernel, region) <= end - size) return end - size;
    end = Math.min(end, startOf(kernel, region));
  }
  return NULL;
}

export function segmentationFault(kernel: Kernel, fault: PageFault): void {
  const { address } = fault;
  setStatus(kernel, SIGSEGV);
  if (address < NEAR_NULL) reportAccess(kernel, fault, "through a NULL pointer");
  else if (address >= TEXT_START && address < addressIn(kernel.image, "kintab"))
    reportAccess(kernel, fault, "which is code, a string literal or another constant, and so read-only");
  else reportIllegal(kernel, fault);
}
