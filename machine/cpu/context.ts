// A process's registers as they lie in RAM while it is not running.
import { PAGE_SHIFT, type PhysicalAddress, type Ram } from "../ram.ts";
import type { ShadowMemory } from "../shadow/memory.ts";
import { PLAIN } from "../shadow/rules.ts";
import type { Cpu } from "./cpu.ts";
import { DEFAULT_CONTROL_WORD } from "./fpu.ts";
import { FLAGS_SHADOW, Slot } from "./registers.ts";

/** Byte offsets in a context, which must be word-aligned. Zeros from `fpuControl` on are a freshly reset x87. */
export const savedContext = {
  /** EAX to EDI, in Intel's order, and then EIP, as in the CPU's own `state`. */
  registers: 0,
  eip: 32,
  eflags: 36,
  /** The bits in which the control word differs from the default. */
  fpuControl: 40,
  /** The status word, and above it a bit for each x87 register that is in use. */
  fpuStatus: 44,
  /** Eight doubles, which are saved only if any is in use. */
  fpuValues: 48,
} as const;

export const CONTEXT_BYTES = 112;

export function saveContext(cpu: Cpu, ram: Ram, context: PhysicalAddress): void {
  const { state, fpu, eflags } = cpu;
  const { words } = ram;
  const first = ram.writable(context, CONTEXT_BYTES) >> 2;
  for (let slot = 0; slot <= Slot.eip; slot++) words[first + slot] = state[slot];
  words[first + savedContext.eflags / 4] = eflags;
  words[first + savedContext.fpuControl / 4] = fpu.controlWord ^ DEFAULT_CONTROL_WORD;
  words[first + savedContext.fpuStatus / 4] = fpu.statusWord | (fpu.inUse << 16);
  if (ram.shadow) saveShadows(cpu, ram.shadow, context + savedContext.registers);
  if (fpu.inUse === 0) return;
  for (let i = 0; i < 8; i++)
    ram.view.setFloat64(context + savedContext.fpuValues + 8 * i, fpu.values[i], true);
}

export function loadContext(cpu: Cpu, ram: Ram, context: PhysicalAddress): void {
  const { state, fpu } = cpu;
  const { words } = ram;
  const first = ram.readable(context, CONTEXT_BYTES) >> 2;
  for (let slot = 0; slot <= Slot.eip; slot++) state[slot] = words[first + slot];
  cpu.eflags = words[first + savedContext.eflags / 4];
  if (ram.shadow) loadShadows(cpu, ram.shadow, context + savedContext.registers);
  const status = words[first + savedContext.fpuStatus / 4];
  fpu.controlWord = (words[first + savedContext.fpuControl / 4] & 0xffff) ^ DEFAULT_CONTROL_WORD;
  fpu.statusWord = status;
  fpu.inUse = (status >> 16) & 0xff;
  if (fpu.inUse === 0) return;
  fpu.shadows.fill(PLAIN);
  for (let i = 0; i < 8; i++)
    fpu.values[i] = ram.view.getFloat64(context + savedContext.fpuValues + 8 * i, true);
}

function saveShadows({ state }: Cpu, { words, touched }: ShadowMemory, registers: PhysicalAddress): void {
  for (let i = 0; i < 8; i++) words[(registers >> 2) + i] = state[Slot.shadows + i];
  touched[registers >> PAGE_SHIFT] = touched[(registers + 4 * 7) >> PAGE_SHIFT] = 1;
}

function loadShadows({ state }: Cpu, { words }: ShadowMemory, registers: PhysicalAddress): void {
  for (let i = 0; i < 8; i++) state[Slot.shadows + i] = words[(registers >> 2) + i];
  state[Slot.shadows + FLAGS_SHADOW] = PLAIN;
}
