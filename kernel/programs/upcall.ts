import { EAX, EBP, ESP } from "../../machine/cpu/registers.ts";
import { lookup } from "../../machine/page-table.ts";
import type { Kernel } from "../core/kernel.ts";
import { UPCALL_RETURN } from "../include/abi.ts";
import { NULL } from "../include/constants.ts";
import { WORD } from "../include/layouts.ts";
import type { Address, Blocking } from "../include/types.ts";
import { store } from "../paging/access.ts";
import { runUntilReturn } from "./machine-code.ts";

const RET = 0xc3;

/**
 * Calls a C function of the program's from the kernel, on the current process's stack, and returns its
 * result as a signed word. The function may make system calls, and so may block. `interrupts` says
 * whether it starts with interrupts enabled. Afterwards they are put back as they were, unless
 * `keepsInterrupts` is set.
 */
export function* upcall(
  kernel: Kernel,
  entry: Address,
  args: readonly number[],
  options: { readonly interrupts?: boolean; readonly keepsInterrupts?: boolean } = {},
): Blocking<number> {
  const { cpu, mmu } = kernel.machine;
  const { registers, eip, eflags } = cpu;
  const saved = registers.slice();
  const shadows = cpu.shadows.slice();

  // Stack frames are pushed for the interrupted code, so that a backtrace leads through the kernel to its caller.
  // A system-call stub, which stops just before its `ret`, has no frame of its own, and so needs one more.
  const physical = lookup(kernel.ram, mmu.format, mmu.cr3, eip);
  if (kernel.ram.contains(physical, 1) && kernel.ram.u8(physical) === RET) yield* pushFrame(kernel);
  yield* push(kernel, eip);
  yield* pushFrame(kernel);
  for (const word of [...args].reverse()) yield* push(kernel, word);
  yield* push(kernel, kernel.image.symbol(UPCALL_RETURN) ?? NULL);

  cpu.eip = entry;
  cpu.interruptsEnabled = options.interrupts ?? cpu.interruptsEnabled;
  yield* runUntilReturn(kernel);
  const result = registers[EAX];
  const { interruptsEnabled } = cpu;
  registers.set(saved);
  cpu.shadows.set(shadows);
  cpu.eip = eip;
  cpu.eflags = eflags;
  if (options.keepsInterrupts) cpu.interruptsEnabled = interruptsEnabled;
  return result;
}

function* pushFrame(kernel: Kernel): Blocking<void> {
  const { registers } = kernel.machine.cpu;
  yield* push(kernel, registers[EBP]);
  registers[EBP] = registers[ESP];
}

function* push(kernel: Kernel, word: number): Blocking<void> {
  const { registers } = kernel.machine.cpu;
  registers[ESP] -= WORD;
  yield* store(kernel, registers[ESP], WORD, word);
}
