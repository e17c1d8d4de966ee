// The graders watch paging through functions that the program may define. The events happen deep in the
// pager, or in an interrupt, where a program's code cannot run. So each is queued, and the functions are
// called, in order and with interrupts off, just before the kernel next returns to a process or ends it.

import type { Kernel } from "../../core/kernel.ts";
import { NPROC } from "../../include/constants.ts";
import { WORD } from "../../include/layouts.ts";
import type { Address, Blocking, Pid } from "../../include/types.ts";
import { upcall } from "../../programs/upcall.ts";
import { STORE_TABLE_BYTES } from "../stores.ts";

type Hook = "hook_pfault" | "hook_pswap_out" | "hook_ptable_create" | "hook_ptable_delete";

const MOST_ARGUMENTS = 4;
const RING_LENGTH = 1024;
/** A queued call is the function's address and its arguments. */
const CALL_BYTES = (1 + MOST_ARGUMENTS) * WORD;

const QUEUED = STORE_TABLE_BYTES;
const CALLED = QUEUED + WORD;
const FAULT_ADDRESSES = CALLED + WORD;
const RING = FAULT_ADDRESSES + NPROC * WORD;
export const HOOK_STATE_END = RING + RING_LENGTH * CALL_BYTES;

/** Where the address of a process's latest fault is kept. */
export function faultAddress({ map }: Kernel, pid: Pid): Address {
  return map.profileState + FAULT_ADDRESSES + pid * WORD;
}

export function queueHook(kernel: Kernel, hook: Hook, ...args: number[]): void {
  const address = kernel.image.symbol(hook);
  if (address === undefined) return;
  const call = ringAt(kernel, kernel.ram.add(kernel.map.profileState + QUEUED, 1));
  for (const [index, word] of [address, ...args].entries()) kernel.ram.setU32(call + index * WORD, word);
}

export function* callHooks(kernel: Kernel): Blocking<void> {
  const { ram, map } = kernel;
  while (ram.i32(map.profileState + CALLED) < ram.i32(map.profileState + QUEUED)) {
    const call = ringAt(kernel, ram.add(map.profileState + CALLED, 1));
    const args = Array.from({ length: MOST_ARGUMENTS }, (_, index) => ram.u32(call + (1 + index) * WORD));
    yield* upcall(kernel, ram.u32(call), args, { interrupts: false });
  }
}

function ringAt({ map }: Kernel, number: number): Address {
  return map.profileState + RING + ((number >>> 0) % RING_LENGTH) * CALL_BYTES;
}
