import type { Transfer } from "../../machine/disk.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { Address, Pid } from "../include/types.ts";

export type KernelAllocator = "alloc_pages" | "kmalloc" | "kmem_cache_alloc";
export type KernelDeallocator = "free_pages" | "kfree" | "kmem_cache_free";
export type MallocCall = "malloc" | "calloc" | "realloc";

/** What only the virtual memory of Unix announces. There, `mapped` means that a page has come into a frame. */
interface UnixEvents {
  /** A fault has found its page in a frame already. */
  found(frame: number, pid: Pid, page: VirtualAddress): void;
  /** A write has given a process a copy of its own. */
  copied(frame: number, source: number, pid: Pid, page: VirtualAddress): void;
  /** The child has its copy of the address space, and has not run yet. */
  forked(parent: Pid, child: Pid): void;
  /** From now on the process runs on a private stack, which ends just below `top`. */
  stackMapped(pid: Pid, bottom: VirtualAddress, top: VirtualAddress): void;
  /** The current process has a new region at this range, or is about to lose the one that it has. */
  remapped(call: "mmap" | "munmap", start: VirtualAddress, end: VirtualAddress): void;

  daemonRan(freed: number, written: number): void;
  diskFailed(direction: Transfer["direction"], frame: number): void;
  /** `demand` is the sum of the working sets, and `supply` the frames that there are for them. */
  swappedOut(pid: Pid, demand: number, supply: number): void;
  swappedIn(pid: Pid): void;

  /** A program has been given `nbytes`, in a block of `blockBytes`. */
  kernelAllocated(call: KernelAllocator, address: Address, nbytes: number, blockBytes: number): void;
  /** It has offered a block back, and the kernel has refused it. */
  kernelFreeRefused(call: KernelDeallocator, address: Address, reason: string): void;
  kernelFreed(call: KernelDeallocator, address: Address): void;

  /** A POSIX program's library has handed out `nbytes` in `blockBytes`, of which the first `setBytes` have values. */
  mallocated(
    call: MallocCall,
    address: VirtualAddress,
    nbytes: number,
    blockBytes: number,
    setBytes: number,
  ): void;
  /** The library has been given a pointer to free, and has not checked it yet. */
  mallocFreeing(address: VirtualAddress): void;
  /** A POSIX program has written to standard error. */
  printedError(bytes: Uint8Array): void;
}

declare module "../core/events.ts" {
  interface KernelEvents extends UnixEvents {}
}
