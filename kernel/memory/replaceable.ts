// A program may bring its own getmem and freemem. The kernel's other calls then allocate with those.
import type { Kernel } from "../core/kernel.ts";
import type { Address, Blocking, Status, Syserr } from "../include/types.ts";
import { freemem } from "./freemem.ts";
import { getmem } from "./getmem.ts";

/** The program's getmem if it has one, or else ours. */
export function* callGetmem(kernel: Kernel, nbytes: number): Blocking<Address | Syserr> {
  const { own } = kernel;
  return own?.replaces("getmem") ? yield* own.callFromKernel("getmem", [nbytes]) : getmem(kernel, nbytes);
}

export function* callFreemem(kernel: Kernel, address: Address, nbytes: number): Blocking<Status> {
  const { own } = kernel;
  if (own?.replaces("freemem")) return yield* own.callFromKernel("freemem", [address, nbytes]);
  return freemem(kernel, address, nbytes);
}
