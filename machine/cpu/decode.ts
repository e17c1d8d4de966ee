// Turns bytes into an instruction, by the opcode table.
//
// An operand's code is a letter for where it is, and a letter for its size.
//   E  ModRM register or memory    M  ModRM memory only    R  ModRM register only    G  ModRM reg field
//   C  control register            Z  register in opcode   F  x87 register in opcode
//   A  AL, AX or EAX               I  immediate            S  immediate byte, sign-extended
//   J  distance of a jump          O  absolute address     X  memory at ESI          Y  memory at EDI
//   Q  segment register in the ModRM reg field
//   b w d p q t  1, 2, 4, 6, 8 and 10 bytes                v  4 bytes, or 2 after the operand-size prefix
// CL and DX are themselves, 1 is implied, and 0 is an immediate byte that must be zero.

import {
  type Instruction,
  immediate,
  MAX_INSTRUCTION_BYTES,
  type MemoryOperand,
  memory,
  NO_REGISTER,
  type Opcode,
  type Operand,
  register,
} from "./instruction.ts";
import { OPCODES } from "./opcodes.ts";
import { EAX, EBP, ECX, EDI, EDX, ES, ESI, ESP, FS, GS } from "./registers.ts";

/** Bytes that are no instruction of ours, or that end too soon to tell. */
export interface Undecodable {
  problem: "unknown" | "truncated";
  length: number;
}

const OPERAND_SIZE = 0x66;
const REPNE = 0xf2;
const REP = 0xf3;
/** There is one CPU, so this changes nothing. */
const LOCK = 0xf0;
/** By the number of the segment register. */
const SEGMENT_PREFIXES = [0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65];
const ESCAPE = 0x0f;
/** A ModRM byte from here up names a register. */
const REGISTER_FORM = 0xc0;
const SIZES: Record<string, number> = { b: 1, w: 2, d: 4, p: 6, q: 8, t: 10 };
const CONTROL_REGISTERS = [0, 2, 3, 4];

export class InstructionSet {
  /** By opcode: its row, or a row for each value of the reg field. */
  readonly rows = new Map<number, Opcode | Opcode[]>();
  readonly prefixes: readonly number[];

  /** A later row takes the place of an earlier one. Without segments, there is no FS or GS, and the rest are flat. */
  constructor(
    opcodes: readonly Opcode[],
    readonly hasSegments: boolean,
  ) {
    this.prefixes = [
      OPERAND_SIZE,
      REPNE,
      REP,
      LOCK,
      ...SEGMENT_PREFIXES.slice(0, hasSegments ? undefined : FS),
    ];
    const { rows } = this;
    for (const row of opcodes) {
      const [digits, suffix] = row.encoding.split(/[/+]/);
      const opcode = Number.parseInt(digits, 16);
      if (suffix === undefined) rows.set(opcode, row);
      else if (suffix === "r") for (let index = 0; index < 8; index++) rows.set(opcode + index, row);
      else {
        const group = (rows.get(opcode) as Opcode[] | undefined) ?? [];
        group[Number(suffix)] = row;
        rows.set(opcode, group);
      }
    }
  }
}

const FOR_PROGRAMS = new InstructionSet(OPCODES, false);

/** Decodes the instruction at `start`. It may use `bytes` up to their end. */
export function decode(bytes: Uint8Array, start: number, set = FOR_PROGRAMS): Instruction | Undecodable {
  const decoder = new Decoder(bytes, start, set);
  const instruction = decoder.instruction();
  const length = decoder.position - start;
  if (decoder.position > bytes.length && bytes.length - start < MAX_INSTRUCTION_BYTES)
    return { problem: "truncated", length };
  if (instruction && length <= MAX_INSTRUCTION_BYTES) return instruction;
  return { problem: "unknown", length: Math.min(length, MAX_INSTRUCTION_BYTES) };
}

class Decoder {
  position: number;
  private opcode = 0;
  private operandSize = 4;
  private modrm: number | undefined;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly start: number,
    private readonly set: InstructionSet,
  ) {
    this.position = start;
  }

  instruction(): Instruction | undefined {
    let repeat: Instruction["repeat"];
    let segment: number | undefined;
    let byte = this.byte();
    for (
      ;
      this.set.prefixes.includes(byte) && this.position - this.start <= MAX_INSTRUCTION_BYTES;
      byte = this.byte()
    ) {
      if (byte === OPERAND_SIZE) this.operandSize = 2;
      if (byte === REP || byte === REPNE) repeat = byte === REP ? "rep" : "repne";
      if (SEGMENT_PREFIXES.includes(byte)) segment = SEGMENT_PREFIXES.indexOf(byte);
    }
    const isX87 = byte >= 0xd8 && byte <= 0xdf;
    const isLong = byte === ESCAPE || (isX87 && this.bytes[this.position] >= REGISTER_FORM);
    this.opcode = isLong ? (byte << 8) | this.byte() : byte;

    const found = this.set.rows.get(this.opcode);
    const opcode = Array.isArray(found) ? found[this.regField()] : found;
    if (!opcode) return undefined;
    if (this.operandSize === 2 && !opcode.operands.some((code) => code[1] === "v")) return undefined;
    const operands: Operand[] = [];
    for (const code of opcode.operands) {
      const operand = this.operand(code);
      if (!operand) return undefined;
      if (operand.kind === "memory" && this.set.hasSegments) operand.segment = code[0] === "Y" ? ES : segment;
      operands.push(operand);
    }
    return { opcode, operands, repeat, length: this.position - this.start };
  }

  private operand(code: string): Operand | undefined {
    if (code === "CL") return register(ECX, 1);
    if (code === "DX") return register(EDX, 2);
    const size = SIZES[code[1]] ?? this.operandSize;
    switch (code[0]) {
      case "E":
        return this.modrmByte() >= REGISTER_FORM ? register(this.modrmByte() & 7, size) : this.address(size);
      case "M":
        return this.modrmByte() >= REGISTER_FORM ? undefined : this.address(size);
      case "R":
        return register(this.modrmByte() & 7, size);
      case "G":
        return register(this.regField(), size);
      case "C":
        return CONTROL_REGISTERS.includes(this.regField()) ? immediate(this.regField()) : undefined;
      case "Q":
        return this.regField() <= GS ? immediate(this.regField()) : undefined;
      case "Z":
        return register(this.opcode & 7, size);
      case "F":
        return immediate(this.opcode & 7);
      case "A":
        return register(EAX, size);
      case "I":
      case "J":
        return immediate(this.signed(size), size);
      case "S":
        return immediate(this.signed(1), size);
      case "O":
        return memory(NO_REGISTER, this.signed(4), size);
      case "X":
        return memory(ESI, 0, size);
      case "Y":
        return memory(EDI, 0, size);
      case "1":
        return immediate(1, 1);
      default:
        return this.byte() === 0 ? immediate(0, 1) : undefined;
    }
  }

  /** Reads the SIB byte and the displacement that the ModRM byte calls for. */
  private address(size: number): MemoryOperand {
    const mode = this.modrmByte() >> 6;
    const operand = memory(this.modrmByte() & 7, 0, size);
    if (operand.base === ESP) {
      const sib = this.byte();
      const index = (sib >> 3) & 7;
      operand.base = sib & 7;
      operand.index = index === ESP ? NO_REGISTER : index;
      operand.scale = sib >> 6;
    }
    if (mode === 0 && operand.base === EBP) operand.base = NO_REGISTER;
    if (mode === 1) operand.displacement = this.signed(1);
    if (mode === 2 || operand.base === NO_REGISTER) operand.displacement = this.signed(4);
    return operand;
  }

  private modrmByte(): number {
    this.modrm ??= this.byte();
    return this.modrm;
  }

  private regField(): number {
    return (this.modrmByte() >> 3) & 7;
  }

  private signed(size: number): number {
    let value = 0;
    for (let i = 0; i < size; i++) value |= this.byte() << (8 * i);
    return (value << (32 - 8 * size)) >> (32 - 8 * size);
  }

  /** Past the end it gives zeros; `decode` notices afterwards. */
  private byte(): number {
    return this.bytes[this.position++] ?? 0;
  }
}
