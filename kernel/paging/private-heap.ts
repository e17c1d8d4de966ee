// vgetmem and vfreemem work as getmem and freemem do, but touch none of the memory that they manage.
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { Kernel } from "../core/kernel.ts";
import { OK } from "../include/constants.ts";
import type { Status, Syserr } from "../include/types.ts";
import { badSize, roundmb } from "../memory/free-list.ts";
import { getpid } from "../process/proctab.ts";
import { addRange, firstRange, heapBytes, takeRange } from "./ranges.ts";

const NO_HEAP = "this process has no private heap: it was not made by vcreate";

/** Takes `nbytes` from the low end of the first free range that is large enough. */
export function vgetmem(kernel: Kernel, nbytes: number): VirtualAddress | Syserr {
  const pid = getpid(kernel);
  const problem = heapBytes(kernel, pid) === 0 ? NO_HEAP : badSize(nbytes);
  if (problem) return kernel.refuse(problem);
  const size = roundmb(nbytes);

  const address = firstRange(kernel, pid, size);
  if (address === undefined) return kernel.refuse(`no free range of the private heap holds ${size} bytes`);
  takeRange(kernel, pid, address, size);
  kernel.on.allocated?.("vgetmem", address, nbytes);
  return address;
}

/** The pages keep their contents, frames and slots. */
export function vfreemem(kernel: Kernel, address: VirtualAddress, nbytes: number): Status {
  kernel.on.freeing?.("vfreemem", address, nbytes);
  const pid = getpid(kernel);
  const problem = heapBytes(kernel, pid) === 0 ? NO_HEAP : badSize(nbytes);
  if (problem) return kernel.refuse(problem);

  const status = addRange(kernel, pid, address, roundmb(nbytes));
  if (status === OK) kernel.on.freed?.("vfreemem", address, nbytes);
  return status;
}
