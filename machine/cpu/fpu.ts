// The x87's registers. Values are held as doubles, and exceptions are always masked: a misuse of the
// register stack gives NaN. The control word's rounding applies only to rounding to whole numbers.
import { FLAG_CF, FLAG_PF, FLAG_ZF } from "./registers.ts";

export const DEFAULT_CONTROL_WORD = 0x037f;

const C0 = 1 << 8;
const C1 = 1 << 9;
const C2 = 1 << 10;
const C3 = 1 << 14;
const TOP_SHIFT = 11;
const ROUNDING_SHIFT = 10;

export class Fpu {
  readonly values = new Float64Array(8);
  /** Their shadows, which are all 0 unless the machine has a monitor. */
  readonly shadows = new Int32Array(8);
  /** A bit for each of the `values` that is in use. */
  inUse = 0;
  controlWord = DEFAULT_CONTROL_WORD;
  private top = 0;
  private conditionCodes = 0;

  get statusWord(): number {
    return this.conditionCodes | (this.top << TOP_SHIFT);
  }

  set statusWord(word: number) {
    this.conditionCodes = word & (C0 | C1 | C2 | C3);
    this.top = (word >> TOP_SHIFT) & 7;
  }

  reset(): void {
    this.inUse = 0;
    this.controlWord = DEFAULT_CONTROL_WORD;
    this.statusWord = 0;
  }

  /** ST(i). */
  get(i: number): number {
    return this.holds(i) ? this.values[(this.top + i) & 7] : Number.NaN;
  }

  shadowOf(i: number): number {
    return this.shadows[(this.top + i) & 7];
  }

  set(i: number, value: number, shadow = 0): void {
    this.shadows[(this.top + i) & 7] = shadow;
    this.values[(this.top + i) & 7] = value;
    this.inUse |= 1 << ((this.top + i) & 7);
  }

  free(i: number): void {
    this.inUse &= ~(1 << ((this.top + i) & 7));
  }

  push(value: number, shadow = 0): void {
    this.top = (this.top - 1) & 7;
    this.set(0, this.holds(0) ? Number.NaN : value, shadow);
  }

  pop(): void {
    this.free(0);
    this.top = (this.top + 1) & 7;
  }

  /** To a whole number: the nearest (ties to even), down, up or towards zero. */
  round(value: number): number {
    switch ((this.controlWord >> ROUNDING_SHIFT) & 3) {
      case 0:
        return Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
      case 1:
        return Math.floor(value);
      case 2:
        return Math.ceil(value);
      default:
        return Math.trunc(value);
    }
  }

  /** How ST(0) compares with a value, as the bits of EFLAGS. */
  order(value: number): number {
    const top = this.get(0);
    return top > value ? 0 : top < value ? FLAG_CF : top === value ? FLAG_ZF : FLAG_ZF | FLAG_PF | FLAG_CF;
  }

  /** C0, C2 and C3 lie where `fnstsw` and `sahf` turn them into CF, PF and ZF. */
  compare(value: number): void {
    this.conditionCodes = this.order(value) << 8;
  }

  /** Classifies ST(0) in the condition codes. */
  examine(): void {
    const value = this.get(0);
    const sign = value < 0 || Object.is(value, -0) ? C1 : 0;
    if (!this.holds(0)) this.conditionCodes = C3 | C0;
    else if (Number.isNaN(value)) this.conditionCodes = C0;
    else this.conditionCodes = sign | (value === 0 ? C3 : Number.isFinite(value) ? C2 : C2 | C0);
  }

  private holds(i: number): boolean {
    return (this.inUse & (1 << ((this.top + i) & 7))) !== 0;
  }
}
