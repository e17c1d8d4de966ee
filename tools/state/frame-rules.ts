// Where each instruction of a function has its return address. Many kernels are built without frame pointers or
// debug information, and their assembly has neither, so this is worked out from the instructions themselves.

import { WORD } from "../../kernel/include/layouts.ts";
import { decode } from "../../machine/cpu/decode.ts";
import type { Instruction, Operand } from "../../machine/cpu/instruction.ts";
import { constant, isOnStack } from "../../machine/cpu/instruction.ts";
import { EBP, ESP } from "../../machine/cpu/registers.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import { PC_INSTRUCTIONS } from "../../machine/pc/cpu/opcodes.ts";
import type { ElfFile } from "../binary/elf/elf-file.ts";
import { SHF_EXECINSTR } from "../binary/elf/elf-file.ts";
import type { SymbolExtent } from "../binary/symbols/symbol-index.ts";

/** Instructions, and the address of the first. */
export interface CodeSection {
  readonly address: VirtualAddress;
  readonly data: Uint8Array;
}

type FunctionExtent = Pick<SymbolExtent, "address" | "size">;

export interface FrameRule {
  /** How far the return address lies above ESP, and above EBP. Either may be unknown. */
  readonly aboveEsp?: number;
  readonly aboveEbp?: number;
  /** How far below the return address the caller's EBP is saved. Until it is, the register still has it. */
  readonly savedEbp?: number;
}

const AT_ENTRY: FrameRule = { aboveEsp: 0 };
/** For code of which nothing is known. */
const WITH_FRAME_POINTER: FrameRule = { aboveEbp: WORD, savedEbp: WORD };
const PUSHED_BYTES: Readonly<Record<string, number>> = {
  push: 4,
  pushf: 4,
  pusha: 32,
  pop: -4,
  popf: -4,
  popa: -32,
};
const ENDS = ["ret", "iret", "lret", "ljmp"];

/** The instructions in the file are the ones to read, since it does not matter what has overwritten them since. */
export function codeSections(elf: ElfFile): CodeSection[] {
  return elf.sections.filter(({ flags }) => flags & SHF_EXECINSTR);
}

export class FrameRules {
  private readonly rules = new Map<VirtualAddress, FrameRule>();
  /** By function, the addresses of its returns. */
  private readonly returns = new Map<VirtualAddress, VirtualAddress[]>();

  constructor(
    private readonly sections: readonly CodeSection[],
    private readonly functionAt: (address: VirtualAddress) => FunctionExtent | undefined,
  ) {}

  byteAt(address: VirtualAddress): number | undefined {
    const section = this.sectionAt(address);
    return section?.data[address - section.address];
  }

  /** Whether the function at an address is all zeros at its start, as in a dump from which the code was removed. */
  isMissing(address: VirtualAddress): boolean {
    const start = this.functionAt(address)?.address ?? address;
    return this.byteAt(start) === 0 && this.byteAt(start + 1) === 0;
  }

  instructionAt(address: VirtualAddress): Instruction | undefined {
    const section = this.sectionAt(address);
    const decoded = section && decode(section.data, address - section.address, PC_INSTRUCTIONS);
    return decoded && !("problem" in decoded) ? decoded : undefined;
  }

  /** As it is just before the instruction at an address runs. */
  at(address: VirtualAddress): FrameRule {
    const known = this.rules.get(address);
    if (known) return known;
    this.returnsOf(address);
    const rule = this.rules.get(address) ?? WITH_FRAME_POINTER;
    this.rules.set(address, rule);
    return rule;
  }

  /** Whether an instruction starts at an address, on some path through its function. */
  isInstruction(address: VirtualAddress): boolean {
    return this.at(address) !== WITH_FRAME_POINTER;
  }

  /** Those of the function that holds an address. */
  returnsOf(address: VirtualAddress): readonly VirtualAddress[] {
    const found = this.functionAt(address);
    if (found && !this.returns.has(found.address))
      this.returns.set(found.address, this.isMissing(address) ? [] : this.follow(found));
    return this.returns.get(found?.address ?? -1) ?? [];
  }

  /** Whether the function that holds an address returns with `iret`. */
  endsInterrupt(address: VirtualAddress): boolean {
    return this.returnsOf(address).some((end) => this.instructionAt(end)?.opcode.mnemonic === "iret");
  }

  private sectionAt(address: VirtualAddress): CodeSection | undefined {
    return this.sections.find((each) => address >= each.address && address < each.address + each.data.length);
  }

  /** Follows every path through a function. Code that only a jump table leads to has the rule of the jump. */
  private follow({ address: start, size }: FunctionExtent): VirtualAddress[] {
    const returns: VirtualAddress[] = [];
    const seen = new Set<VirtualAddress>();
    const pending: [VirtualAddress, FrameRule][] = [[start, AT_ENTRY]];
    const afterJumps: VirtualAddress[] = [];
    let ofTable: FrameRule | undefined;
    while (pending.length > 0 || (ofTable && afterJumps.length > 0)) {
      const [address, rule] = pending.pop() ?? [afterJumps.pop() as VirtualAddress, ofTable as FrameRule];
      const instruction =
        address >= start && address < start + size && !seen.has(address) && this.instructionAt(address);
      if (!instruction) continue;
      seen.add(address);
      this.rules.set(address, rule);
      const { opcode, operands, length } = instruction;
      const isJump = opcode.mnemonic === "jmp";
      if (opcode.operands[0]?.startsWith("J") && opcode.mnemonic !== "call")
        pending.push([address + length + constant(operands[0]), rule]);
      else if (isJump) ofTable = rule;
      if (ENDS.includes(opcode.mnemonic)) returns.push(address);
      if (isJump || ENDS.includes(opcode.mnemonic)) afterJumps.push(address + length);
      else pending.push([address + length, after(rule, instruction)]);
    }
    return returns;
  }
}

function after(
  rule: FrameRule,
  { opcode: { mnemonic }, operands: [target, source] }: Instruction,
): FrameRule {
  const { aboveEsp, aboveEbp, savedEbp } = rule;
  const is = (operand: Operand | undefined, index: number): boolean =>
    operand?.kind === "register" && operand.size === WORD && operand.index === index;
  const lowered = (from: number | undefined, bytes: number): FrameRule => ({
    ...rule,
    aboveEsp: from === undefined ? undefined : from + bytes,
  });

  if (mnemonic === "leave") return { aboveEsp: lowered(aboveEbp, -WORD).aboveEsp };
  if (mnemonic === "pop" && is(target, EBP))
    return { aboveEsp: lowered(aboveEsp ?? aboveEbp, -WORD).aboveEsp };
  // gcc's main aligns the stack, and then pushes a copy of its return address.
  if (mnemonic === "push" && aboveEsp === undefined && aboveEbp === undefined) return AT_ENTRY;
  if (mnemonic === "push" && is(target, EBP) && savedEbp === undefined)
    return { ...lowered(aboveEsp, WORD), savedEbp: lowered(aboveEsp, WORD).aboveEsp };
  if (Object.hasOwn(PUSHED_BYTES, mnemonic)) return lowered(aboveEsp, PUSHED_BYTES[mnemonic]);
  if (mnemonic === "mov" && is(target, EBP)) return is(source, ESP) ? { ...rule, aboveEbp: aboveEsp } : rule;
  if (!is(target, ESP) || mnemonic === "cmp") return rule;
  if (source?.kind === "immediate" && (mnemonic === "sub" || mnemonic === "add"))
    return lowered(aboveEsp, mnemonic === "sub" ? source.value : -source.value);
  if (mnemonic === "mov" && is(source, EBP)) return lowered(aboveEbp, 0);
  if (mnemonic === "lea" && source.kind === "memory" && isOnStack(source))
    return lowered(source.base === ESP ? aboveEsp : aboveEbp, -source.displacement);
  return lowered(undefined, 0);
}
