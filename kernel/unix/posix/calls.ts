// The calls of a POSIX program. They fail with SYSERR like any other, and libxc/posix turns that into errno.
import { STEPS_PER_MILLISECOND } from "../../../machine/timer.ts";
import { call, type SystemCall } from "../../calls/system-call.ts";
import { SYSTEM_CALLS } from "../../calls/system-calls.ts";
import type { Kernel } from "../../core/kernel.ts";
import type { Address } from "../../include/types.ts";
import { getpid } from "../../process/proctab.ts";
import { mayWaitForMemory, UNIX_CALLS } from "../calls.ts";
import type { MallocCall } from "../events.ts";
import { chargeCpu } from "../sharing/cpu-time.ts";
import { kinent, type PosixCallName } from "./abi.ts";
import { dtoa, strtod } from "./decimal.ts";
import { exit, fork, getppid, waitpid } from "./family.ts";
import { exists, fdflags, fdsize, unlink } from "./files.ts";
import { kinOf } from "./kintab.ts";
import { limited, unsupported } from "./refusals.ts";
import { mmap } from "./space.ts";
import { read, write } from "./terminal.ts";

const STEPS_PER_MICROSECOND = STEPS_PER_MILLISECOND / 1000;

export const POSIX_CALLS: Readonly<Record<PosixCallName, SystemCall>> = {
  ...UNIX_CALLS,
  fork: mayWaitForMemory(call(fork, [])),
  exit: call(exit, ["int"]),
  waitpid: call(waitpid, ["int", "address", "int"]),
  getpid: SYSTEM_CALLS.getpid,
  getppid: call(getppid, []),

  sleepms: SYSTEM_CALLS.sleepms,
  milliseconds: call(({ machine }) => machine.timer.milliseconds, [], "unsigned"),
  cputime: call(cputime, [], "unsigned"),

  read: mayWaitForMemory(call(read, ["int", "address", "unsigned"])),
  write: mayWaitForMemory(call(write, ["int", "address", "unsigned"])),
  unlink: call(unlink, ["string"]),
  exists: call(exists, ["string"]),
  fdflags: call(fdflags, ["int"]),
  fdsize: call(fdsize, ["int"]),
  mmap: mayWaitForMemory(call(mmap, ["address", "unsigned", "int", "int", "int", "unsigned"], "address")),

  malloc: announcing("malloc"),
  calloc: announcing("calloc"),
  realloc: announcing("realloc"),
  free: call(announceFree, ["address"], "address"),

  dtoa: call(dtoa, ["address", "..."]),
  strtod: call(strtod, ["string", "address"]),
  unsupported: call(unsupported, ["string"]),
  limited: call(limited, ["string"]),
};

/** The heap is the library's. It makes these calls with observers or without, so that they change no run. */
function announcing(name: MallocCall): SystemCall {
  const announce = (
    kernel: Kernel,
    block: Address,
    size: number,
    room: number,
    setBytes: number,
  ): Address => {
    kernel.on.mallocated?.(name, block, size, room, setBytes);
    return block;
  };
  return call(announce, ["address", "unsigned", "unsigned", "unsigned"], "address");
}

function announceFree(kernel: Kernel, block: Address): Address {
  kernel.on.mallocFreeing?.(block);
  return block;
}

/** In microseconds. The count of steps wraps within a minute, so each call adds only what is new. */
function cputime(kernel: Kernel): number {
  const { ram } = kernel;
  const pid = getpid(kernel);
  const row = kinOf(kernel, pid);
  const steps = (chargeCpu(kernel, pid) - ram.u32(row + kinent.kcpusteps)) >>> 0;
  const microseconds = Math.floor(steps / STEPS_PER_MICROSECOND);
  ram.add(row + kinent.kcpusteps, microseconds * STEPS_PER_MICROSECOND);
  return ram.add(row + kinent.kcputime, microseconds) >>> 0;
}
