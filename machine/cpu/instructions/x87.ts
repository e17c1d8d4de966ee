// Floating point. An operand that is not in memory is the number i of ST(i).
import { constant, immediate, type Meaning, type MemoryOperand, type Operand } from "../instruction.ts";
import { condition, setAllFlags } from "../translate/conditions.ts";
import type { Emitter } from "../translate/emitter.ts";
import { places, reading, writing } from "../translate/operands.ts";

export type Operation = (target: string, source: string) => string;

/** Reads an operand in one of the formats. */
type Format = (code: Emitter, operand: Operand) => string;

/** Reads ST(i). */
function get(code: Emitter, i: number): string {
  const value = code.value(`fpu.get(${i})`);
  code.track?.input(value, code.value(`fpu.shadowOf(${i})`));
  return value;
}

/** The arguments of `fpu.set` and `fpu.push` for a value. */
function withShadow(code: Emitter, value: string): string {
  return code.track ? `${value}, ${code.track.of(value)}` : value;
}

function set(code: Emitter, i: number, value: string): void {
  code.line(`fpu.set(${i}, ${withShadow(code, value)});`);
}

/** Compares ST(0) with a value. The condition codes have no shadow, so this counts as the decision. */
function compareWith(code: Emitter, value: string): void {
  get(code, 0);
  code.track?.decideNow();
  code.line(`fpu.compare(${value});`);
}

/** The doublewords of an operand, and a last word if it has one, as [offset, size]. */
function pieces({ size }: Operand): [number, 2 | 4][] {
  return Array.from({ length: Math.ceil(size / 4) }, (_, i) => [4 * i, size - 4 * i >= 4 ? 4 : 2]);
}

function loadPieces(code: Emitter, operand: Operand): string {
  const [bytes] = code.open([{ operand: operand as MemoryOperand, write: false }]);
  return pieces(operand)
    .map(([offset, size]) => bytes.load(offset, size))
    .join(", ");
}

function storePieces(code: Emitter, operand: Operand, encoded: string): void {
  const [bytes] = code.open([{ operand: operand as MemoryOperand, write: true }]);
  const words = code.value(encoded);
  for (const [offset, size] of pieces(operand)) bytes.store(offset, size, `${words}[${offset / 4}]`);
}

export function float(code: Emitter, operand: Operand): string {
  if (operand.kind === "immediate") return get(code, operand.value);
  return code.value(`runtime.decodeFloat${8 * operand.size}(${loadPieces(code, operand)})`);
}

export function integer(code: Emitter, operand: Operand): string {
  const loaded = loadPieces(code, operand);
  return code.value(operand.size === 8 ? `runtime.decodeInteger64(${loaded})` : loaded);
}

/** The form of an instruction that pops when it is done. */
export function popping(meaning: Meaning): Meaning {
  return (code, ...operands) => {
    meaning(code, ...operands);
    code.line("fpu.pop();");
  };
}

export function load(format: Format): Meaning {
  return (code, source) => code.line(`fpu.push(${withShadow(code, format(code, source))});`);
}

export function loadConstant(value: number): Meaning {
  return (code) => code.line(`fpu.push(${value});`);
}

export function fst(code: Emitter, target: Operand): void {
  if (target.kind === "immediate") set(code, target.value, get(code, 0));
  else storePieces(code, target, `runtime.encodeFloat${8 * target.size}(${get(code, 0)})`);
}

export function fist(code: Emitter, target: Operand): void {
  storePieces(code, target, `runtime.encodeInteger(fpu.round(${get(code, 0)}), ${target.size})`);
}

export function fxch(code: Emitter, other: Operand): void {
  const value = float(code, other);
  fst(code, other);
  set(code, 0, value);
}

export function ffree(code: Emitter, target: Operand): void {
  code.line(`fpu.free(${constant(target)});`);
}

export function fcmovcc(name: string): Meaning {
  return (code, source) => code.when(condition(code, name), () => set(code, 0, float(code, source)));
}

export function intoTop(operation: Operation, format: Format): Meaning {
  return (code, source) => set(code, 0, operation(get(code, 0), format(code, source)));
}

export function intoOther(operation: Operation): Meaning {
  return (code, target) => set(code, constant(target), operation(float(code, target), get(code, 0)));
}

export function unary(operator: string): Meaning {
  return (code) => set(code, 0, `${operator}(${get(code, 0)})`);
}

export function compare(format: Format): Meaning {
  return (code, source) => compareWith(code, format(code, source));
}

export function fcompp(code: Emitter): void {
  popping(popping(compare(float)))(code, immediate(1));
}

export function fcomi(code: Emitter, source: Operand): void {
  get(code, 0);
  setAllFlags(code, `fpu.order(${float(code, source)})`);
}

export function ftst(code: Emitter): void {
  compareWith(code, "0");
}

export function fxam(code: Emitter): void {
  code.line("fpu.examine();");
}

export function fldcw(code: Emitter, source: Operand): void {
  code.line(`fpu.controlWord = ${places(code, reading(source))[0].read()} & 0xffff;`);
}

export function fnstcw(code: Emitter, target: Operand): void {
  places(code, writing(target))[0].write("fpu.controlWord");
}

export function fnstsw(code: Emitter, target: Operand): void {
  places(code, writing(target))[0].write("fpu.statusWord");
}

export function fninit(code: Emitter): void {
  code.line("fpu.reset();");
}
