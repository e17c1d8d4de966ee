// Reads a function's instructions for the ways in which they use its frame.
import { WORD } from "../../../../kernel/include/layouts.ts";
import { decode } from "../../../../machine/cpu/decode.ts";
import {
  type Instruction,
  type MemoryOperand,
  NO_REGISTER,
  type Operand,
} from "../../../../machine/cpu/instruction.ts";
import { EAX, EBP, ECX, EDX, ESP } from "../../../../machine/cpu/registers.ts";
import type { VirtualAddress } from "../../../../machine/page-table.ts";

export interface Line {
  readonly address: VirtualAddress;
  readonly mnemonic: string;
  readonly operands: readonly Operand[];
}

/** An instruction that makes an address in the frame, other than that of a fixed place which it then accesses. */
export interface FrameUse {
  readonly address: VirtualAddress;
  /** What it adds to EBP, besides any index. */
  readonly offset: number;
  readonly countsBack: boolean;
  readonly isIndexed: boolean;
  readonly isAccess: boolean;
  /** The offset with what the instructions around it add, if they look like gcc's way to index a struct or a row. */
  readonly totalOffset: number | undefined;
  /** Whether the address goes straight to a call, and is then forgotten. */
  readonly isOnlyPassed: boolean;
  /** Whether an index is scaled and added to it next, which is clang's way to reach a struct or a row. */
  readonly isRowBase: boolean;
  /** Whether it only stores a NUL at a fixed place, as `name[8] = 0` does. */
  readonly isNulStore: boolean;
}

/** The frame is made within this many instructions, which may include padding and gcc's aligning of the stack. */
const LONGEST_PROLOGUE = 24;
const LONGEST_SUM = 5;
const SAVED_BYTES = 8;
const STORES = /^(mov|add|sub|inc|dec|and|x?or|fi?stp?)$/;

export function decodeFunction(bytes: Uint8Array, start: VirtualAddress): Line[] {
  const lines: Line[] = [];
  for (let offset = 0; offset < bytes.length; ) {
    const instruction: Instruction | { problem: string } = decode(bytes, offset);
    if ("problem" in instruction) break;
    lines.push({
      address: start + offset,
      mnemonic: instruction.opcode.mnemonic,
      operands: instruction.operands,
    });
    offset += instruction.length;
  }
  return lines;
}

/** The index of the `mov ebp, esp`, or -1 if the function makes no frame. */
export function findPrologue(lines: readonly Line[]): number {
  return lines
    .slice(0, LONGEST_PROLOGUE)
    .findIndex(
      ({ mnemonic, operands: [to, from] }) =>
        mnemonic === "mov" && isRegister(to, EBP) && isRegister(from, ESP),
    );
}

export function alignsStackFirst(lines: readonly Line[], prologue: number): boolean {
  return lines
    .slice(0, prologue)
    .some(({ mnemonic, operands }) => mnemonic === "and" && isRegister(operands[0], ESP));
}

/**
 * For a function that aligns its stack after it has made its frame, and then reaches its variables from ESP, as a
 * simple main from gcc does. Returns where ESP then lies, as an offset from `ebp`.
 */
export function alignedStack(body: readonly Line[], ebp: VirtualAddress): number | undefined {
  const pushes = body.findIndex(({ mnemonic }) => mnemonic !== "push");
  const constantOf = (line: Line | undefined, mnemonic: string): number | undefined => {
    const [target, source] = line?.mnemonic === mnemonic ? line.operands : [];
    return isRegister(target, ESP) && source.kind === "immediate" ? source.value : undefined;
  };
  const [mask, size] = [constantOf(body[pushes], "and"), constantOf(body[pushes + 1], "sub")];
  return mask === undefined || size === undefined
    ? undefined
    : (((ebp - WORD * pushes) & mask) - size - ebp) | 0;
}

/** An instruction of such a function, as it would be if it used EBP. */
export function rebased(line: Line, stack: number): Line {
  const operands = line.operands.map((each) =>
    each.kind === "memory" && each.base === ESP
      ? { ...each, base: EBP, displacement: each.displacement + stack }
      : each,
  );
  return { ...line, operands };
}

export function isEpilogue(mnemonic: string, [operand]: readonly Operand[]): boolean {
  return mnemonic === "leave" || (mnemonic === "pop" && isRegister(operand, EBP));
}

export function hasLocals(lines: readonly Line[]): boolean {
  return lines.some((line) => (frameOperand(line)?.displacement ?? 0) < 0);
}

/** The instructions whose index clang has just negated. In `(a + n)[-i]` their constant may be the end of an array. */
export function countingBack(lines: readonly Line[]): VirtualAddress[] {
  const isNegation = (clear: Line, last: Line, register: number): boolean => {
    const isCleared =
      clear.mnemonic === "xor" && clear.operands.every((operand) => isRegister(operand, register));
    return (
      isRegister(last.operands[0], register) &&
      (last.mnemonic === "neg" || (last.mnemonic === "sub" && isCleared))
    );
  };
  return lines.flatMap(({ address, operands }, at) => {
    const memory = operands.find((each) => each.kind === "memory");
    const indexes = memory && at >= 2 ? [memory.base, memory.index] : [];
    return indexes.some((register) => isNegation(lines[at - 2], lines[at - 1], register)) ? [address] : [];
  });
}

/** `backwards` has the instructions that `countingBack` found. */
export function frameUses(lines: readonly Line[], backwards: ReadonlySet<VirtualAddress>): FrameUse[] {
  return lines.flatMap((line, at): FrameUse[] => {
    const { address, mnemonic, operands } = line;
    const [target, source] = operands;
    const operand = frameOperand(line);
    const addsEbp = mnemonic === "add" && target.kind === "register" && isRegister(source, EBP);
    if ((!operand && !addsEbp) || isRegister(target, ESP)) return [];
    const offset = operand?.displacement ?? 0;
    const isAccess = !addsEbp && mnemonic !== "lea";
    const register = !isAccess && target.kind === "register" ? target.index : NO_REGISTER;
    const isIndexed = !operand || (operand.base !== NO_REGISTER && operand.index !== NO_REGISTER);
    // A constant index that is too large shows only if it lands on the saved EBP or the return address, or ends a string.
    const smashes = target === operand && STORES.test(mnemonic) && offset >= 0 && offset < SAVED_BYTES;
    const isNulStore =
      target === operand &&
      operand.size === 1 &&
      mnemonic === "mov" &&
      isZero(source) &&
      !isIndexed &&
      offset < 0;
    if (isAccess && !isIndexed && !smashes && !isNulStore) return [];
    const later = isAccess ? undefined : laterConstant(lines.slice(at + 1, at + 1 + LONGEST_SUM), register);
    const totalOffset = later === undefined ? undefined : earlierConstant(lines[at - 1]) + offset + later;
    return [
      {
        address,
        offset,
        countsBack: backwards.has(address),
        isIndexed,
        isAccess,
        totalOffset,
        isOnlyPassed: isOnlyPassed(lines, at, register),
        isRowBase: isRowBase(lines.slice(at + 1, at + 3), register),
        isNulStore,
      },
    ];
  });
}

function frameOperand({ operands }: Line): MemoryOperand | undefined {
  const operand = operands.find((each) => each.kind === "memory");
  return operand && (operand.base === EBP || (operand.index === EBP && operand.scale === 0))
    ? operand
    : undefined;
}

function isRegister(operand: Operand | undefined, register: number): boolean {
  return operand?.kind === "register" && operand.size === 4 && operand.index === register;
}

function isZero(operand: Operand): boolean {
  return operand.kind === "immediate" && operand.value === 0;
}

function isRowBase([scale, sum]: readonly Line[], register: number): boolean {
  const index = scale?.operands[0];
  const isScaled = index?.kind === "register" && (scale.mnemonic === "shl" || scale.mnemonic === "imul");
  return (
    isScaled &&
    sum?.mnemonic === "add" &&
    isRegister(sum.operands[0], register) &&
    isRegister(sum.operands[1], index.index)
  );
}

function mentions(operand: Operand | undefined, register: number): boolean {
  return (
    isRegister(operand, register) ||
    (operand?.kind === "memory" && (operand.base === register || operand.index === register))
  );
}

/** The -8 of a `lea eax, [eax-8]`. */
function earlierConstant(line: Line | undefined): number {
  const [target, source] = line?.operands ?? [];
  const isOffset = line?.mnemonic === "lea" && source.kind === "memory" && source.index === NO_REGISTER;
  return isOffset && isRegister(target, source.base) ? source.displacement : 0;
}

/** Follows an address through additions of indexes, to the constant that is added to it last. */
function laterConstant(lines: readonly Line[], first: number): number | undefined {
  let carrier = first;
  for (const { mnemonic, operands } of lines) {
    const [target, source] = operands;
    if (!operands.some((operand) => mentions(operand, carrier))) continue;
    const memory = operands.find((each) => each.kind === "memory");
    const isArithmetic = mnemonic === "add" || mnemonic === "sub";
    if (isArithmetic && isRegister(target, carrier) && source.kind === "immediate")
      return mnemonic === "add" ? source.value : -source.value;
    if (memory && mentions(memory, carrier) && memory.displacement !== 0) return memory.displacement;
    if ((mnemonic !== "add" && mnemonic !== "lea") || target.kind !== "register") return undefined;
    carrier = target.index;
  }
  return undefined;
}

/** A call destroys these three registers, so one that is only pushed before it has no other use. */
function isOnlyPassed(lines: readonly Line[], at: number, register: number): boolean {
  if (register !== EAX && register !== ECX && register !== EDX) return false;
  for (let next = at + 1; next < lines.length; next++) {
    const { mnemonic, operands } = lines[next];
    const [target, source] = operands;
    const replaces =
      (mnemonic === "mov" || mnemonic === "lea") &&
      isRegister(target, register) &&
      !mentions(source, register);
    if (mnemonic === "call" || replaces) return true;
    const passes =
      mnemonic === "push" || (mnemonic === "mov" && target.kind === "memory" && target.base === ESP);
    const isHarmless =
      /^(mov|lea|add|sub|xor)$/.test(mnemonic) && !operands.some((each) => mentions(each, register));
    if (
      !isHarmless &&
      !(
        passes &&
        !mentions(
          operands.find((each) => each.kind === "memory"),
          register,
        )
      )
    )
      return false;
  }
  return false;
}
