// A stack from getstk is shared memory, so fork could not copy it. main, and each C process from vcreate, moves
// to a private one at the end of its address space before its first instruction.
import { EBP, ESP } from "../../../machine/cpu/registers.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Kernel } from "../../core/kernel.ts";
import { proctab } from "../../include/globals.ts";
import { procent, WORD } from "../../include/layouts.ts";
import type { Blocking, Pid } from "../../include/types.ts";
import { roundUp } from "../../memory/memory-map.ts";
import { store } from "../../paging/access.ts";
import { runMachineCode } from "../../programs/machine-code.ts";
import { reserve } from "../allocators/reserve.ts";
import { PROT_NONE, PROT_READ, PROT_WRITE } from "../constants.ts";
import { RG_GUARD, RG_STACK } from "../layouts.ts";
import { killLargest } from "../sharing/oom-killer.ts";
import { addRegion } from "./region-map.ts";
import { provideSpace, spaceEnd } from "./space.ts";

/** `__builtin_apply` copies a fixed number of bytes of arguments, and so may read past the real ones. */
const SLACK = 128;

/** With its guard page. */
export function privateStackBytes(ssize: number): number {
  return roundUp(ssize, PAGE_SIZE) + PAGE_SIZE;
}

export function givePrivateStack(kernel: Kernel, pid: Pid): void {
  kernel.threads[pid] = { continuation: runOnPrivateStack(kernel, pid) };
}

function* runOnPrivateStack(kernel: Kernel, pid: Pid): Blocking<void> {
  const { ram } = kernel;
  const { registers } = kernel.machine.cpu;
  provideSpace(kernel, pid);
  while (!(yield* reserve(kernel, { vm_region: 2, vm_object: 2, anon_vma: 2 }))) yield* killLargest(kernel);
  const top = spaceEnd(kernel, pid);
  const guard = top - privateStackBytes(ram.u32(proctab.at(pid) + procent.prstklen));
  const bottom = guard + PAGE_SIZE;
  addRegion(kernel, pid, { start: guard, end: bottom, protection: PROT_NONE, flags: RG_GUARD });
  addRegion(kernel, pid, { start: bottom, end: top, protection: PROT_READ | PROT_WRITE, flags: RG_STACK });

  // What create pushed moves with it: the arguments, and the return address that ends the process.
  const oldTop = ram.u32(proctab.at(pid) + procent.prstkbase) + WORD;
  const distance = top - SLACK - oldTop;
  for (let word = registers[ESP]; word < oldTop; word += WORD)
    yield* store(kernel, word + distance, WORD, ram.i32(word));
  registers[ESP] += distance;
  registers[EBP] += distance;
  kernel.on.stackMapped?.(pid, bottom, top);
  yield* runMachineCode(kernel);
}
