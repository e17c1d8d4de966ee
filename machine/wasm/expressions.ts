// Turns expressions into WebAssembly. A value is unsigned only as the direct result of `>>>`, as in asm.js.
import { type Assembler, I32, Op, UNSIGNED } from "./assembler.ts";
import type { Binary, Expression } from "./syntax.ts";

/** The arrays in the arena by their names, and the objects whose members JavaScript must look up or call. */
export type Scope = Readonly<Record<string, object>>;

const OPCODES = new Map<string, number>([
  ["+", Op.add],
  ["-", Op.sub],
  ["&", Op.and],
  ["|", Op.or],
  ["^", Op.xor],
  ["<<", Op.shl],
  [">>", Op.shrS],
  [">>>", Op.shrU],
  ["===", Op.eq],
  ["!==", Op.ne],
]);
const SIGNED_OPCODES = new Map<string, number>([
  ["<", Op.ltS],
  [">", Op.gtS],
  ["<=", Op.leS],
  [">=", Op.geS],
  ["/", Op.divS],
]);
const BUILT_IN = ["Math.imul", "Math.clz32", "runtime.multiplyHigh"];
/** By the base-2 logarithm of an element's size. */
const LOADS = [Op.load8S, Op.load16S, Op.load];
const STORES = [Op.store8, Op.store16, Op.store];

export class Expressions {
  /** The variables in scope. The number of each is its place here. */
  readonly locals = new Map<string, number>();
  /** The JavaScript functions that the code calls, as source, with how many arguments each takes. */
  readonly imports = new Map<string, number>();

  constructor(
    private readonly out: Assembler,
    private readonly scope: Scope,
  ) {}

  /** Leaves the value on the stack. A truth is 1 or 0. */
  value(expression: Expression): void {
    const { out } = this;
    if (expression.kind === "number") out.constant(expression.value);
    else if (expression.kind === "literal") out.constant(expression.text === "true" ? 1 : 0);
    else if (expression.kind === "name") this.variable(expression.name);
    else if (expression.kind === "element") this.element(expression.name, expression.index);
    else if (expression.kind === "call") this.call(expression.callee, expression.args);
    else if (expression.kind === "binary") this.binary(expression);
    else if (expression.kind === "choice") this.choose(expression.test, expression.yes, expression.no);
    else {
      this.value(expression.operand);
      out.op(Op.eqz);
    }
  }

  /** Branches to a label if a condition has the truth `when`. */
  branch(condition: Expression, when: boolean, label: unknown): void {
    const { out } = this;
    if (condition.kind === "not") this.branch(condition.operand, !when, label);
    else if (condition.kind === "binary" && (condition.operator === "&&" || condition.operator === "||")) {
      // Either operand can settle it the wanted way, or else the first can settle it the other way.
      const eitherWill = when === (condition.operator === "||");
      if (!eitherWill) out.open(Op.block, condition);
      this.branch(condition.left, eitherWill ? when : !when, eitherWill ? label : condition);
      this.branch(condition.right, when, label);
      if (!eitherWill) out.close();
    } else {
      this.value(condition);
      if (!when) out.op(Op.eqz);
      out.branch(Op.brIf, label);
    }
  }

  assign(place: Expression, value: Expression): void {
    const local = place.kind === "name" ? this.locals.get(place.name) : undefined;
    if (local !== undefined) {
      this.value(value);
      this.out.with(Op.localSet, local);
    } else if (place.kind === "element") this.element(place.name, place.index, value);
    else throw new Error(`${JSON.stringify(place)} cannot be assigned to`);
  }

  private variable(name: string): void {
    const local = this.locals.get(name);
    if (local === undefined) this.askHost(name);
    else this.out.with(Op.localGet, local);
  }

  private binary({ operator, left, right }: Binary): void {
    const isZero = right.kind === "number" && right.value === 0;
    if (operator === "&&") this.choose(left, right, { kind: "number", value: 0 });
    else if (operator === "||") this.choose(left, { kind: "number", value: 1 }, right);
    else if (isZero && (operator === "|" || operator === ">>>")) this.value(left);
    else {
      this.value(left);
      this.value(right);
      this.out.op(opcodeOf(operator, left, right));
    }
  }

  /** V8 keeps a branch whose result goes unused, as that of most flags does, but it drops such a `select`. */
  private choose(test: Expression, yes: Expression, no: Expression): void {
    if (this.isHarmless(yes) && this.isHarmless(no)) {
      for (const operand of [yes, no, test]) this.value(operand);
      this.out.op(Op.select);
      return;
    }
    this.value(test);
    this.out.open(Op.if, undefined, I32);
    this.value(yes);
    this.out.op(Op.else);
    this.value(no);
    this.out.close();
  }

  /** Whether an expression may be worked out in vain: it reads no memory, cannot trap and does not ask the host. */
  private isHarmless(expression: Expression): boolean {
    const all = (...parts: readonly Expression[]): boolean => parts.every((part) => this.isHarmless(part));
    switch (expression.kind) {
      case "name":
        return this.locals.has(expression.name);
      case "call":
        return (
          expression.callee.kind === "name" &&
          BUILT_IN.includes(expression.callee.name) &&
          all(...expression.args)
        );
      case "not":
        return all(expression.operand);
      case "binary":
        return expression.operator !== "/" && all(expression.left, expression.right);
      case "choice":
        return all(expression.test, expression.yes, expression.no);
      default:
        return expression.kind !== "element";
    }
  }

  /** Loads an element, or stores one. Nothing checks that the index is within the array. */
  private element(name: string, index: Expression, stored?: Expression): void {
    const { out } = this;
    const array = this.scope[name] as Int32Array | undefined;
    if (!array) {
      if (stored || index.kind !== "number") throw new Error(`${name} is not an array in the arena`);
      this.askHost(`${name}[${index.value}]`);
      return;
    }
    const shift = Math.log2(array.BYTES_PER_ELEMENT);
    const [variable, fixed] = splitIndex(index);
    // An index that is not a whole number would be a mistake in JavaScript, so a quotient gives the byte offset.
    const isQuotient = variable?.kind === "binary" && variable.operator === "/";
    if (isQuotient && (variable.right.kind !== "number" || variable.right.value !== 1 << shift))
      throw new Error(`an index of ${name} is divided by other than the size of an element`);
    if (!variable) out.constant(0);
    else this.value(isQuotient ? variable.left : variable);
    if (variable && !isQuotient && shift > 0) {
      out.constant(shift);
      out.op(Op.shl);
    }
    if (stored) this.value(stored);
    out.access((stored ? STORES : LOADS)[shift], array.byteOffset + (fixed << shift));
  }

  private call(callee: Expression, args: readonly Expression[]): void {
    const { out } = this;
    const name = callee.kind === "name" ? callee.name : "";
    if (callee.kind === "element") {
      // A function from the table.
      this.value(args[0]);
      this.value(callee.index);
      out.with(Op.callIndirect, 1);
      out.op(0);
    } else if (name === "Math.imul" || name === "Math.clz32") {
      for (const argument of args) this.value(argument);
      out.op(name === "Math.imul" ? Op.mul : Op.clz);
    } else if (name === "runtime.multiplyHigh") this.multiplyHigh(args);
    else this.askHost(name, args);
  }

  private multiplyHigh([a, b, signed]: readonly Expression[]): void {
    const { out } = this;
    for (const factor of [a, b]) {
      this.value(factor);
      out.op(signed.kind === "literal" && signed.text === "true" ? Op.i64ExtendS : Op.i64ExtendS + UNSIGNED);
    }
    out.op(Op.i64Mul);
    out.constant(32, Op.i64Const);
    out.op(Op.i64ShrU);
    out.op(Op.wrapI64);
  }

  /** Has JavaScript read a member of something in the scope, or call one. */
  private askHost(member: string, args?: readonly Expression[]): void {
    if (!Object.hasOwn(this.scope, member.split(".")[0])) throw new Error(`${member} is not defined`);
    const parameters: string[] = [];
    const passed = args?.map((argument) => {
      if (argument.kind === "literal") return argument.text;
      this.value(argument);
      const parameter = `p${parameters.length}`;
      parameters.push(parameter);
      return isUnsigned(argument) ? `${parameter} >>> 0` : parameter;
    });
    const source = `(${parameters}) => ${passed ? `${member}(${passed})` : member} | 0`;
    this.imports.set(source, parameters.length);
    this.out.with(Op.call, [...this.imports.keys()].indexOf(source));
  }
}

function opcodeOf(operator: string, left: Expression, right: Expression): number {
  const signed = SIGNED_OPCODES.get(operator);
  if (signed === undefined) return OPCODES.get(operator) as number;
  if (isUnsigned(left) !== isUnsigned(right)) throw new Error(`only one side of ${operator} is unsigned`);
  return isUnsigned(left) ? signed + UNSIGNED : signed;
}

function isUnsigned(expression: Expression): boolean {
  return expression.kind === "binary" && expression.operator === ">>>";
}

/** An index as the sum of a part that varies, which must not be negative, and a fixed one. */
function splitIndex(index: Expression): [variable: Expression | undefined, fixed: number] {
  if (index.kind === "number") return [undefined, index.value];
  const isSum = index.kind === "binary" && index.operator === "+";
  return isSum && index.right.kind === "number" && index.right.value >= 0
    ? [index.left, index.right.value]
    : [index, 0];
}
