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
  vcreate: paging(call(vcreateWithRegion, ["entry", "unsigned", "int", "short", "name", "words"])),
  kill: call(killAtOnce, ["int"]),

  mmap: paging(call(mmap, ["address", "unsigned", "int", "int", "int", "unsigned"], "address")),
  munmap: paging(call(munmap, ["address", "unsigned"])),
  mprotect: paging(call(mprotect, ["address", "unsigned", "int"])),
  msync: paging(call(msync, ["address", "unsigned"])),
  mlock: paging(call(mlock, ["address", "unsigned"])),
  munlock: paging(call(munlock, ["address", "unsigned"])),
  fork: { ...paging(call(fork, [])), scripted: paging(call(forkAt, ["entry", "words"])) },
  waitpid: paging(call(waitpid, ["int"])),

  open: paging(call(open, ["string", "int"])),
  close: call(close, ["int"]),
  read: paging(call(read, ["int", "address", "unsigned"])),
  write: paging(call(write, ["int", "address", "unsigned"])),
  lseek: call(lseek, ["int", "int", "int"]),
  ftruncate: paging(call(ftruncate, ["int", "unsigned"])),
  fsync: paging(call(fsync, ["int"])),
  sync: paging(call(sync, [])),
  drop_caches: call(drop_caches, []),

  alloc_pages: paging(call(alloc_pages, ["int", "int"], "address")),
  free_pages: call(free_pages, ["address", "int"]),
  kmalloc: paging(call(kmalloc, ["unsigned"], "address")),
  kfree: call(kfree, ["address"]),
  kmem_cache_create: call(kmem_cache_create, ["string", "unsigned"]),
  kmem_cache_destroy: call(kmem_cache_destroy, ["int"]),
  kmem_cache_shrink: call(kmem_cache_shrink, ["int"]),
  kmem_cache_alloc: paging(call(kmem_cache_alloc, ["int"], "address")),
  kmem_cache_free: call(kmem_cache_free, ["int", "address"]),

  setrss: call(setrss, ["int", "int"]),
  vmstat: call(vmstat, ["string"]),
  procstat: call(procstat, ["int", "string"]),
  pagestat: call(pagestat, ["address", "string"]),
  microseconds: call(microseconds, [], "unsigned"),
};

/** For a call that may wait as a fault does: with an address space and a ticket, even if rescheduling is deferred. */
function paging(row: SystemCall): SystemCall {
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
