// What the decoder makes of an instruction's bytes.

import type { AccessSize } from "../mmu.ts";
import { CS, DS, EBP, ESP, FS, GS, SS } from "./registers.ts";
import type { Emitter } from "./translate/emitter.ts";

export const NO_REGISTER = -1;
export const MAX_INSTRUCTION_BYTES = 15;

/** With a size of 1, the indexes 4 to 7 are AH, CH, DH and BH. */
export interface RegisterOperand {
  kind: "register";
  size: AccessSize;
  index: number;
}

/** The bytes at base + (index << scale) + displacement. */
export interface MemoryOperand {
  kind: "memory";
  size: number;
  base: number;
  index: number;
  scale: number;
  displacement: number;
  /** The segment that a prefix or the instruction names, if not the usual one. */
  segment?: number;
  /** JavaScript for a further distance, which only the bit tests have. */
  beyond?: string;
}

/** A sign-extended constant, a jump's distance, or the number of an x87 or control register. */
interface ImmediateOperand {
  kind: "immediate";
  size: AccessSize;
  value: number;
}

export type Operand = RegisterOperand | MemoryOperand | ImmediateOperand;

/** Defines an instruction, by emitting JavaScript that does what it does. Operands are in Intel's order. */
export type Meaning = (code: Emitter, ...operands: Operand[]) => void;

/** A row of the opcode table. */
export interface Opcode {
  /** In hexadecimal. "/n" is the reg field of the ModRM byte; "+r" adds a register's number to the opcode. */
  encoding: string;
  mnemonic: string;
  /** Codes from Intel's opcode map: see decode.ts. */
  operands: string[];
  meaning: Meaning;
}

export interface Instruction {
  opcode: Opcode;
  operands: Operand[];
  /** From the F3 prefix, or the F2 prefix. */
  repeat: "rep" | "repne" | undefined;
  length: number;
}

export function register(index: number, size: number = 4): RegisterOperand {
  return { kind: "register", size: size as AccessSize, index };
}

export function immediate(value: number, size: number = 4): ImmediateOperand {
  return { kind: "immediate", size: size as AccessSize, value };
}

export function memory(base: number, displacement: number, size: number): MemoryOperand {
  return { kind: "memory", size, base, index: NO_REGISTER, scale: 0, displacement };
}

/** Whether an operand lies at a fixed distance from ESP or EBP. */
export function isOnStack({ base, index, beyond }: MemoryOperand): boolean {
  return (base === ESP || base === EBP) && index === NO_REGISTER && !beyond;
}

export function segmentOf({ segment, base }: MemoryOperand): number {
  return segment ?? (base === ESP || base === EBP ? SS : DS);
}

/** Whether an operand is in a segment that may have a base even when the program's memory is flat. */
export function isInOtherSegment({ segment }: MemoryOperand): boolean {
  return segment === CS || segment === FS || segment === GS;
}

/** The value of an operand that the opcode table declares to be a constant. */
export function constant(operand: Operand): number {
  return (operand as ImmediateOperand).value;
}
