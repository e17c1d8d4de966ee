// The calls that Unix adds to the system-call table, and the two that it replaces.

import { type Argument, call, resultOf, type SystemCall } from "../calls/system-call.ts";
import type { Kernel } from "../core/kernel.ts";
import type { Blocking } from "../include/types.ts";
import { returnTicket } from "../paging/pins.ts";
import { getpid } from "../process/proctab.ts";
import { liftDeferral, restoreDeferral } from "../process/resched.ts";
import { alloc_pages, free_pages } from "./allocators/alloc-pages.ts";
import {
  kfree,
  kmalloc,
  kmem_cache_alloc,
  kmem_cache_create,
  kmem_cache_destroy,
  kmem_cache_free,
  kmem_cache_shrink,
} from "./allocators/kmem.ts";
import type { UnixCallName } from "./call-names.ts";
import { close, ftruncate, lseek, open } from "./files/descriptors.ts";
import { read, write } from "./files/read-write.ts";
import { drop_caches, fsync, msync, sync } from "./files/sync.ts";
import { giveWay } from "./reclaim/waking.ts";
import { setrss } from "./sharing/allowance.ts";
import { fork, forkAt } from "./space/fork.ts";
import { killAtOnce } from "./space/kill.ts";
import { mlock, munlock } from "./space/mlock.ts";
import { mmap, munmap } from "./space/mmap.ts";
import { mprotect } from "./space/mprotect.ts";
import { provideSpace } from "./space/space.ts";
import { vcreateWithRegion } from "./space/vcreate.ts";
import { waitpid } from "./space/waitpid.ts";
import { microseconds, pagestat, procstat, vmstat } from "./statistics.ts";

/** In the order of UNIX_CALL_NAMES. */
export const UNIX_CALLS: Readonly<Record<UnixCallName | "vcreate" | "kill", SystemCall>> = {
  vcreate: mayWaitForMemory(call(vcreateWithRegion, ["entry", "unsigned", "int", "short", "name", "words"])),
  kill: call(killAtOnce, ["int"]),

  mmap: mayWaitForMemory(call(mmap, ["address", "unsigned", "int", "int", "int", "unsigned"], "address")),
  munmap: mayWaitForMemory(call(munmap, ["address", "unsigned"])),
  mprotect: mayWaitForMemory(call(mprotect, ["address", "unsigned", "int"])),
  msync: mayWaitForMemory(call(msync, ["address", "unsigned"])),
  mlock: mayWaitForMemory(call(mlock, ["address", "unsigned"])),
  munlock: mayWaitForMemory(call(munlock, ["address", "unsigned"])),
  fork: { ...mayWaitForMemory(call(fork, [])), scripted: mayWaitForMemory(call(forkAt, ["entry", "words"])) },
  waitpid: mayWaitForMemory(call(waitpid, ["int"])),

  open: mayWaitForMemory(call(open, ["string", "int"])),
  close: call(close, ["int"]),
  read: mayWaitForMemory(call(read, ["int", "address", "unsigned"])),
  write: mayWaitForMemory(call(write, ["int", "address", "unsigned"])),
  lseek: call(lseek, ["int", "int", "int"]),
  ftruncate: mayWaitForMemory(call(ftruncate, ["int", "unsigned"])),
  fsync: mayWaitForMemory(call(fsync, ["int"])),
  sync: mayWaitForMemory(call(sync, [])),
  drop_caches: call(drop_caches, []),

  alloc_pages: mayWaitForMemory(call(alloc_pages, ["int", "int"], "address")),
  free_pages: call(free_pages, ["address", "int"]),
  kmalloc: mayWaitForMemory(call(kmalloc, ["unsigned"], "address")),
  kfree: call(kfree, ["address"]),
  kmem_cache_create: call(kmem_cache_create, ["string", "unsigned"]),
  kmem_cache_destroy: call(kmem_cache_destroy, ["int"]),
  kmem_cache_shrink: call(kmem_cache_shrink, ["int"]),
  kmem_cache_alloc: mayWaitForMemory(call(kmem_cache_alloc, ["int"], "address")),
  kmem_cache_free: call(kmem_cache_free, ["int", "address"]),

  setrss: call(setrss, ["int", "int"]),
  vmstat: call(vmstat, ["string"]),
  procstat: call(procstat, ["int", "string"]),
  pagestat: call(pagestat, ["address", "string"]),
  microseconds: call(microseconds, [], "unsigned"),
};

/** Lets a call wait as a fault does: it runs with an address space and a ticket, and blocks even if rescheduling is deferred. */
export function mayWaitForMemory(row: SystemCall): SystemCall {
  return {
    ...row,
    *run(kernel: Kernel, ...args: Argument[]): Blocking<number> {
      const pid = getpid(kernel);
      provideSpace(kernel, pid);
      const deferred = liftDeferral(kernel);
      const result = yield* resultOf(row.run(kernel, ...args));
      returnTicket(kernel, pid);
      restoreDeferral(kernel, deferred);
      yield* giveWay(kernel);
      return result;
    },
  };
}
