// Writes the code that carries shadows along with an instruction's values. A value that is copied keeps its shadow,
// a meaning can name a rule for one that it computes, and any other depends on all that the instruction has read.
//
// Most values are plain, so a region bets that one will be if it always has been. It gives up where it loses the
// bet, and elsewhere it needs no code for that shadow at all.

import { Bound, EVERYONE, ROW_SHIFT } from "../../shadow/bounds.ts";
import type { Hint } from "../../shadow/monitor.ts";
import { DOUBT, FLAGS, IDENTITY_SHIFT, PARTLY, pointerTo, UNSET } from "../../shadow/rules.ts";
import { SAFE_READ, SAFE_WRITE } from "../../shortcuts.ts";
import { isInOtherSegment, isOnStack, type MemoryOperand, NO_REGISTER } from "../instruction.ts";
import { EBP, ESP, FLAGS_SHADOW, SHADOW_NAMES, Slot } from "../registers.ts";
import type { Access, Emitter } from "./emitter.ts";
import { combined, PLAIN, type Rule } from "./inline-rules.ts";

/** The bets of an instruction, each a bit of its site's history. Those below these are on registers. */
export const Bet = { load: 9, overwritten: 11, inBounds: 12, set: 14, usual: 15, inPlace: 16 } as const;

export class Tracker {
  /** A bit for each register, and for the flags, whose shadow is known to be plain at this point. */
  plain = 0;
  hint: Hint = {};
  /** The shadows of this instruction's values, and of those that it has read. */
  private shadows = new Map<string, string>();
  private inputs: string[] = [];
  private ignoresRegisters = false;

  constructor(
    private readonly code: Emitter,
    private readonly hasOwners: boolean,
  ) {}

  begin(hint: Hint = {}): void {
    this.hint = hint;
    this.shadows = new Map();
    this.inputs = [];
    this.ignoresRegisters = false;
  }

  /** Returns what goes back to this point, once the other way of a branch has been translated. */
  pause(): () => void {
    const { plain, hint, shadows, inputs } = this;
    return (): void => void Object.assign(this, { plain, hint, shadows, inputs });
  }

  /** Records that the instruction has read a value. */
  input(value: string, shadow: string): void {
    this.shadows.set(value, shadow);
    this.inputs.push(shadow);
  }

  of(value: string): string {
    return this.shadows.get(value) ?? this.ofInputs();
  }

  private ofInputs(): string {
    return this.inputs.reduce((a, b) => this.apply("mix", a, b), PLAIN);
  }

  /** From here on, the instruction reads every register as plain. */
  ignoreRegisters(): void {
    this.ignoresRegisters = true;
  }

  /** These give a result its shadow. */
  copy(result: string, from: string | undefined): void {
    this.shadows.set(result, from === undefined ? PLAIN : this.of(from));
  }

  combine(result: string, rule: Rule, a: string, b: string): void {
    const values = rule === "and" || rule === "or" ? [a, b] : [];
    this.shadows.set(result, this.apply(rule, this.of(a), this.of(b), ...values));
  }

  shift(result: string, value: string, count: string, size: number): void {
    this.shadows.set(result, this.call("shift", this.of(value), count, size));
  }

  decide(result: string): void {
    this.shadows.set(result, this.call("decided", this.register(FLAGS_SHADOW)));
  }

  address(result: string, operand: MemoryOperand): void {
    this.shadows.set(result, this.pointer(operand));
  }

  /** For a register plus a constant. */
  offset(result: string, source: number): void {
    const constant = this.hint.displacement;
    const shadow = constant === undefined ? this.current(source) : this.register(source);
    this.shadows.set(result, this.apply("add", shadow, `${constant ?? PLAIN}`));
  }

  private apply(rule: Rule | "either", a: string, b: string, ...values: string[]): string {
    if (a === PLAIN && b === PLAIN) return PLAIN;
    const keepsOther = rule === "add" || rule === "either";
    if (keepsOther && a === PLAIN) return b;
    if ((keepsOther || rule === "subtract") && b === PLAIN) return a;
    return this.code.value(combined(rule, a, b, values));
  }

  call(rule: string, shadow: string, ...rest: (string | number)[]): string {
    if (shadow === PLAIN) return PLAIN;
    return this.code.value(`${shadow} === ${PLAIN} ? ${PLAIN} : rules.${rule}(${[shadow, ...rest]})`);
  }

  /** A register's shadow, on which it bets. ESP's is wanted only where an address is made from it. */
  register(index: number): string {
    const shadow = this.current(index);
    if (shadow === PLAIN || index === ESP || this.ignoresRegisters) return PLAIN;
    if (shadow !== SHADOW_NAMES[index]) return this.code.value(shadow);
    const outcome = this.code.betPlain(shadow, index);
    if (outcome === PLAIN) this.plain |= 1 << index;
    return outcome;
  }

  private current(index: number): string {
    if (this.standsForLocal(index))
      return `(state[${Slot.frameBase}] === ebp ? state[${Slot.frame}] + ${pointerTo(this.hint.local ?? 0)} | 0 : ${PLAIN})`;
    return this.plain & (1 << index) ? PLAIN : SHADOW_NAMES[index];
  }

  private standsForLocal(index: number): boolean {
    return this.hint.local !== undefined && index === (this.hint.isLocalFromEsp ? ESP : EBP);
  }

  /** ESP keeps the shadow that the monitor has given it. */
  setRegister(index: number, shadow: string): void {
    const bit = 1 << index;
    if (index === ESP || shadow === SHADOW_NAMES[index] || (shadow === PLAIN && this.plain & bit)) return;
    this.code.line(`${SHADOW_NAMES[index]} = ${shadow};`);
    this.plain = shadow === PLAIN ? this.plain | bit : this.plain & ~bit;
  }

  /** Only their unset bits matter to the flags. */
  setFlags(...values: string[]): void {
    const shadows = values.flatMap((value) => this.shadows.get(value) ?? []);
    const sources = shadows.length > 0 ? shadows : this.inputs;
    this.setRegister(
      FLAGS_SHADOW,
      sources.reduce((a, b) => this.apply("either", a, b), PLAIN),
    );
  }

  /** A value with only some bits set can be tested for its sign, or its top bit-field, but not for equality. */
  branch(testsEquality: boolean): void {
    const flags = this.current(FLAGS_SHADOW);
    if (flags === PLAIN) return;
    const isUnset = `(${flags} & ${UNSET}) !== 0${testsEquality ? "" : ` && (${flags} & ${PARTLY}) === 0`}`;
    this.code.betAgainst(isUnset, Bet.set, `monitor.decides(${flags}, "branch");`);
  }

  /** For an instruction that decides something by all that it has read. */
  decideNow(): void {
    const shadow = this.ofInputs();
    if (shadow !== PLAIN)
      this.code.betAgainst(`(${shadow} & ${UNSET}) !== 0`, Bet.set, `monitor.decides(${shadow}, "branch");`);
  }

  /** The shadow of an operand's address. */
  pointer({ base, index, scale }: MemoryOperand): string {
    let shadow = `${this.hint.displacement ?? PLAIN}`;
    if (base !== NO_REGISTER)
      shadow = this.apply("add", base === ESP ? this.current(ESP) : this.register(base), shadow);
    if (index !== NO_REGISTER) {
      const scaled = this.register(index);
      shadow = this.apply("add", shadow, scale === 0 ? scaled : this.apply("mix", scaled, PLAIN));
    }
    return shadow;
  }

  /** The same for an access, or nothing if it needs no check. A fixed place on the stack is taken on trust. */
  pointerToCheck({ operand }: Access): string | undefined {
    if (isOnStack(operand) && !this.standsForLocal(operand.base)) return undefined;
    return this.hint.needsNoCheck || isInOtherSegment(operand) ? undefined : this.pointer(operand);
  }

  /** Checks the instruction's access of this number. `shortcut` is its page's. */
  check(
    { operand: { size }, write }: Access,
    number: number,
    pointer: string,
    address: string,
    shortcut: string,
  ): void {
    const tell = `monitor.access(${address} >>> 0, ${size}, ${write}, ${pointer});`;
    const isUnsafe = `(${shortcut} & ${write ? SAFE_WRITE : SAFE_READ}) === 0`;
    if (pointer === PLAIN) {
      this.code.betAgainst(isUnsafe, Bet.inBounds + number, tell);
      return;
    }
    // Without flags, a shadow is a multiple of the bytes in a row.
    const bound = (which: number): string =>
      `bounds[(${pointer} >>> ${IDENTITY_SHIFT - ROW_SHIFT - 2}) / 4 + ${which}]`;
    const doubts = [
      `(${pointer} & ${FLAGS}) !== 0`,
      `(${address} - ${bound(Bound.start)} | ${bound(Bound.end)} - ${size} - ${address}) < 0`,
    ];
    if (this.hasOwners)
      doubts.push(`${bound(Bound.owner)} !== ${EVERYONE} && ${bound(Bound.owner)} !== state[${Slot.owner}]`);
    const unlessSafe = `if ((${pointer} & ${~DOUBT}) !== 0 || ${isUnsafe}) ${tell}`;
    this.code.betAgainst(doubts.join(" || "), Bet.inBounds + number, unlessSafe);
  }
}
