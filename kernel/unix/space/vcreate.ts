import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Kernel } from "../../core/kernel.ts";
import { SYSERR } from "../../include/constants.ts";
import type { Blocking, Pid, Syserr } from "../../include/types.ts";
import { vcreate } from "../../paging/vcreate.ts";
import type { Entry } from "../../process/create.ts";
import { NO_MEMORY, reserve } from "../allocators/reserve.ts";
import { PROT_READ, PROT_WRITE } from "../constants.ts";
import { RG_HEAP } from "../layouts.ts";
import { addRegion, ONE_REGION } from "./region-map.ts";
import { provideSpace } from "./space.ts";
import { givePrivateStack, privateStackBytes } from "./stack.ts";

/** Xinu's vcreate, with the private heap as an anonymous region. */
export function* vcreateWithRegion(
  kernel: Kernel,
  entry: Entry,
  ssize: number,
  hsize: number,
  priority: number,
  name: string,
  args: readonly number[],
): Blocking<Pid | Syserr> {
  const isC = typeof entry === "number";
  const [start, size] = [kernel.map.privateHeap, hsize * PAGE_SIZE];
  if (size + (isC ? privateStackBytes(Math.max(ssize, 1)) : 0) > kernel.config.addressLimit)
    return kernel.refuse("the heap and the stack do not fit in an address space (--address-limit)");
  if (!(yield* reserve(kernel, ONE_REGION))) return kernel.refuse(NO_MEMORY);
  const pid = vcreate(kernel, entry, ssize, hsize, priority, name, args);
  if (pid === SYSERR) return SYSERR;

  provideSpace(kernel, pid);
  addRegion(kernel, pid, { start, end: start + size, protection: PROT_READ | PROT_WRITE, flags: RG_HEAP });
  if (isC) givePrivateStack(kernel, pid);
  return pid;
}
