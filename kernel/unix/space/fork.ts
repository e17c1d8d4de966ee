// The child gets the parent's regions, its vgetmem heap and its open files. Everything below the private
// addresses, which is the code, the globals and the getmem heap, stays shared by all processes as it is on Xinu.
// A POSIX program's globals are in a region, so they are copied.
import { savedContext } from "../../../machine/cpu/context.ts";
import { EAX, ESP } from "../../../machine/cpu/registers.ts";
import { PTE_WRITE } from "../../../machine/page-table.ts";
import type { Kernel } from "../../core/kernel.ts";
import { MINSTK, NULL, PNMLEN, SYSERR } from "../../include/constants.ts";
import { proctab } from "../../include/globals.ts";
import { procent, WORD } from "../../include/layouts.ts";
import { nameAt } from "../../include/names.ts";
import type { Address, Blocking, Pid, Syserr } from "../../include/types.ts";
import { takenCount } from "../../paging/bitmap.ts";
import { vment } from "../../paging/layouts.ts";
import { addRange, freeRangesOf } from "../../paging/ranges.ts";
import { create, type Entry } from "../../process/create.ts";
import { getpid, priorityOf } from "../../process/proctab.ts";
import { resched } from "../../process/resched.ts";
import { NO_MEMORY, reserve } from "../allocators/reserve.ts";
import { ENTRY_STEPS, REGION_STEPS } from "../costs.ts";
import { shareFiles } from "../files/descriptors.ts";
import { cached, RG_LOCKED, RG_SHARED, RG_STACK, vmobject, vmregion, vmspace } from "../layouts.ts";
import { backingOf, bypass, chainOf, countRegions, isEmpty, isFile, newObject } from "../objects/object.ts";
import { inFrames, inSwap } from "../objects/page-index.ts";
import { wake } from "../reclaim/waking.ts";
import { clearBits, pagesOf } from "../rmap/entries.ts";
import { populate } from "./bring-in.ts";
import {
  endOf,
  endOffset,
  firstOffset,
  hasFlag,
  objectOf,
  pageAt,
  regionAt,
  regionsOf,
  startOf,
} from "./region.ts";
import { cloneRegion, linkRegion } from "./region-map.ts";
import { provideSpace, spaceOf } from "./space.ts";

/** For C. It returns twice: the child's pid in the parent, and 0 in the child. */
export function* fork(kernel: Kernel): Blocking<Pid | Syserr> {
  const child = yield* copyCaller(kernel);
  return child === SYSERR ? SYSERR : yield* startChild(kernel, child);
}

/** Sets the pid that `create` takes next, and returns whether there is one. */
type ChoosePid = (kernel: Kernel) => boolean;

/** Makes a suspended copy of the current C process, in which the call returns 0. */
export function* copyCaller(kernel: Kernel, choosePid?: ChoosePid): Blocking<Pid | Syserr> {
  const { ram, map, machine } = kernel;
  const stack = regionAt(kernel, getpid(kernel), machine.cpu.registers[ESP] >>> 0);
  if (stack === NULL || hasFlag(kernel, stack, RG_SHARED))
    return kernel.refuse(
      "the process has no private stack to copy: main has one, and so has a process from vcreate",
    );
  const child = yield* newChild(kernel, NULL, [], choosePid);
  if (child === SYSERR) return SYSERR;

  machine.cpu.saveContext(map.ctxtab.at(child));
  ram.setI32(map.ctxtab.at(child) + savedContext.registers + EAX * WORD, 0);
  if (hasFlag(kernel, stack, RG_STACK))
    kernel.on.stackMapped?.(child, startOf(kernel, stack), endOf(kernel, stack));
  return child;
}

/** For TypeScript, where a running generator cannot be copied. The child starts at a function. */
export function* forkAt(kernel: Kernel, entry: Entry, args: readonly number[]): Blocking<Pid | Syserr> {
  const child = yield* newChild(kernel, entry, args);
  return child === SYSERR ? SYSERR : yield* startChild(kernel, child);
}

function* newChild(
  kernel: Kernel,
  entry: Entry,
  args: readonly number[],
  choosePid?: ChoosePid,
): Blocking<Pid | Syserr> {
  const { ram, map } = kernel;
  const parent = getpid(kernel);
  const regions = regionsOf(kernel, parent);
  const objects = new Set(privateRegions(kernel, parent).map((region) => objectOf(kernel, region)));
  if (!(yield* reserve(kernel, { vm_region: regions.length, vm_object: 2 * objects.size })))
    return kernel.refuse(NO_MEMORY);
  const ranges = freeRangesOf(kernel, parent);
  if (takenCount(ram, map.vmemblks.taken) + ranges.length > map.vmemblks.taken.length)
    return kernel.refuse("the table of free ranges is full");
  if (choosePid?.(kernel) === false) return kernel.refuse("every pid is in use");
  const name = nameAt(ram, proctab.at(parent) + procent.prname, PNMLEN);
  const child = create(kernel, entry, MINSTK + args.length * WORD, priorityOf(ram, parent), name, args);
  if (child === SYSERR) return SYSERR;

  provideSpace(kernel, child);
  const shadows = new Map([...objects].map((object) => [object, shadowsOf(kernel, object)]));
  for (const region of regions) copyRegion(kernel, region, child, shadows.get(objectOf(kernel, region)));
  ram.setU32(map.vmtab.at(child) + vment.vpages, ram.u32(map.vmtab.at(parent) + vment.vpages));
  for (const range of ranges.reverse()) addRange(kernel, child, range.start, range.end - range.start);
  ram.setU32(spaceOf(kernel, child) + vmspace.splimit, ram.u32(spaceOf(kernel, parent) + vmspace.splimit));
  shareFiles(kernel, parent, child);
  kernel.on.forked?.(parent, child);
  return child;
}

interface Shadows {
  readonly parent: Address;
  readonly child: Address;
}

/** Freezes an object under a shadow for each process. One with no pages need not be, which keeps chains short. */
function shadowsOf(kernel: Kernel, object: Address): Shadows {
  const owner = kernel.ram.u32(object + vmobject.obowner);
  if (isEmpty(kernel, object))
    return { parent: object, child: newObject(kernel, owner, backingOf(kernel, object)) };
  return { parent: newObject(kernel, owner, object), child: newObject(kernel, owner, object) };
}

/** The child gets no table entries. It finds each page by a minor fault. */
function copyRegion(kernel: Kernel, region: Address, child: Pid, shadows: Shadows | undefined): void {
  const { ram, machine } = kernel;
  const parent = getpid(kernel);
  const copy = cloneRegion(kernel, region);
  machine.work(REGION_STEPS);
  ram.setI32(copy + vmregion.rgpid, child);
  ram.setU32(copy + vmregion.rgflags, ram.u32(region + vmregion.rgflags) & ~RG_LOCKED);
  if (shadows) {
    countRegions(kernel, objectOf(kernel, region), -1);
    countRegions(kernel, shadows.parent, +1);
    ram.setU32(region + vmregion.rgobject, shadows.parent);
    ram.setU32(copy + vmregion.rgobject, shadows.child);
    for (const page of pagesOf(kernel, parent, startOf(kernel, region), endOf(kernel, region))) {
      clearBits(kernel, parent, page, PTE_WRITE);
      machine.work(ENTRY_STEPS);
    }
  }
  linkRegion(kernel, copy);
}

/** The child has its parent's priority, so it runs first. */
function* startChild(kernel: Kernel, child: Pid): Blocking<Pid> {
  wake(kernel, child);
  if (kernel.config.eagerFork) yield* copyNow(kernel, getpid(kernel));
  yield* resched(kernel);
  return child;
}

/** fork as it was before copy-on-write. The parent copies every anonymous page, and leaves the child the originals. */
export function* copyNow(kernel: Kernel, pid: Pid): Blocking<void> {
  const regions = privateRegions(kernel, pid);
  for (const region of regions)
    for (const offset of anonymousOffsets(kernel, region))
      if (!(yield* populate(kernel, pid, pageAt(kernel, region, offset), true))) return;
  for (const region of regions) bypass(kernel, objectOf(kernel, region));
}

function anonymousOffsets(kernel: Kernel, region: Address): Set<number> {
  const [start, end] = [firstOffset(kernel, region), endOffset(kernel, region)];
  const entries = chainOf(kernel, objectOf(kernel, region))
    .filter((object) => !isFile(kernel, object))
    .flatMap((object) => [inFrames, inSwap].flatMap((index) => index.between(kernel, object, start, end)));
  return new Set(entries.map((entry) => kernel.ram.u32(entry + cached.coffset)));
}

function privateRegions(kernel: Kernel, pid: Pid): Address[] {
  return regionsOf(kernel, pid).filter((region) => !hasFlag(kernel, region, RG_SHARED));
}
