// Writes WebAssembly's binary format: the instructions of one function, and the module around them.
import { MOST_WASM_PAGES } from "./host.ts";

/** Opcodes, by their names in the specification. Those without a type are for `i32`. */
export const Op = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  drop: 0x1a,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  load: 0x28,
  load8S: 0x2c,
  load16S: 0x2e,
  store: 0x36,
  store8: 0x3a,
  store16: 0x3b,
  const: 0x41,
  i64Const: 0x42,
  eqz: 0x45,
  eq: 0x46,
  ne: 0x47,
  ltS: 0x48,
  gtS: 0x4a,
  leS: 0x4c,
  geS: 0x4e,
  clz: 0x67,
  add: 0x6a,
  sub: 0x6b,
  mul: 0x6c,
  divS: 0x6d,
  and: 0x71,
  or: 0x72,
  xor: 0x73,
  shl: 0x74,
  shrS: 0x75,
  shrU: 0x76,
  i64Mul: 0x7e,
  i64ShrU: 0x88,
  wrapI64: 0xa7,
  i64ExtendS: 0xac,
} as const;

/** An unsigned operation's opcode follows that of the signed one. */
export const UNSIGNED = 1;
export const I32 = 0x7f;
const NO_RESULT = 0x40;

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const Section = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
const External = { function: 0, table: 1, memory: 2 } as const;
const FUNCTION_TYPE = 0x60;
const FUNCTION_REFERENCE = 0x70;
const SHARED_WITH_MAXIMUM = 3;
const FUNCTION_NAMES = 1;

/** The type with number n takes n integers, and returns one. */
const MOST_ARGUMENTS = 6;

interface Imports {
  /** How many arguments each function takes. Each is imported as `host.` and its index. */
  readonly arities: readonly number[];
  /** `host.table`. There is always a `host.memory`. */
  readonly hasTable: boolean;
}

export class Assembler {
  private readonly code: number[] = [];
  /** The labels of the blocks that are open, outermost first. */
  private readonly labels: unknown[] = [];

  op(opcode: number): void {
    this.code.push(opcode);
  }

  /** An opcode with an index or an offset. */
  with(opcode: number, operand: number): void {
    this.code.push(opcode);
    pushUnsigned(this.code, operand);
  }

  constant(value: number, opcode: number = Op.const): void {
    this.code.push(opcode);
    let rest = value;
    for (; rest >= 0x40 || rest < -0x40; rest >>= 7) this.code.push((rest & 0x7f) | 0x80);
    this.code.push(rest & 0x7f);
  }

  /** A load or a store. It promises no alignment. */
  access(opcode: number, offset: number): void {
    this.code.push(opcode);
    this.with(0, offset);
  }

  open(opcode: number, label?: unknown, result: number = NO_RESULT): void {
    this.code.push(opcode, result);
    this.labels.push(label);
  }

  close(): void {
    this.code.push(Op.end);
    this.labels.pop();
  }

  branch(opcode: number, label: unknown): void {
    this.with(opcode, this.depthOf(label));
  }

  /** Branches to the label whose index is on the stack. */
  branchByIndex(labels: readonly unknown[]): void {
    this.with(Op.brTable, labels.length - 1);
    for (const label of labels) pushUnsigned(this.code, this.depthOf(label));
  }

  private depthOf(label: unknown): number {
    const index = this.labels.lastIndexOf(label);
    if (index < 0) throw new Error(`there is no label ${label}`);
    return this.labels.length - 1 - index;
  }

  /** A module that exports the code as a function of one argument. `locals` does not count that one. */
  module(name: string, locals: number, { arities, hasTable }: Imports): Uint8Array {
    const types = Array.from({ length: MOST_ARGUMENTS + 1 }, (_, count) => [
      FUNCTION_TYPE,
      ...list(new Array(count).fill([I32])),
      ...list([[I32]]),
    ]);
    const imported = (field: string, ...description: number[]): number[] =>
      text("host").concat(text(field), description);
    const imports = [
      imported("memory", External.memory, SHARED_WITH_MAXIMUM, 0, ...unsigned(MOST_WASM_PAGES)),
      ...(hasTable ? [imported("table", External.table, FUNCTION_REFERENCE, 0, 0)] : []),
      ...arities.map((arity, index) => imported(`${index}`, External.function, arity)),
    ];
    const index = unsigned(arities.length);
    const body = list([[...unsigned(locals), I32]]).concat(this.code, Op.end);
    // The name is what a profiler shows.
    const names = text("name").concat(section(FUNCTION_NAMES, list([index.concat(text(name))])));
    return new Uint8Array(
      HEADER.concat(
        section(Section.type, list(types)),
        section(Section.import, list(imports)),
        section(Section.function, list([[1]])),
        section(Section.export, list([text(name).concat(External.function, index)])),
        section(Section.code, list([sized(body)])),
        section(Section.custom, names),
      ),
    );
  }
}

/** Seven bits to a byte, lowest first. The top bit says that more follow. */
function pushUnsigned(bytes: number[], value: number): void {
  let rest = value;
  for (; rest >= 0x80; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
}

function unsigned(value: number): number[] {
  const bytes: number[] = [];
  pushUnsigned(bytes, value);
  return bytes;
}

function sized(bytes: number[]): number[] {
  return unsigned(bytes.length).concat(bytes);
}

function list(items: number[][]): number[] {
  return unsigned(items.length).concat(...items);
}

function text(ascii: string): number[] {
  return sized([...ascii].map((character) => character.charCodeAt(0)));
}

function section(id: number, contents: number[]): number[] {
  return [id].concat(sized(contents));
}
