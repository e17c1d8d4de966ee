// What an instruction's meaning is written against. Values are strings of JavaScript, in which these
// names are in scope: eax to edi, the lazy flags, `state` (see Slot), `cpu`, `mmu`, `fpu` and `runtime`.
// With a monitor there are also the registers' shadows, `rules`, `bounds` and `monitor`. Every integer is a signed 32-bit one.
import type { AccessSize } from "../../mmu.ts";
import type { Hint, Prologue } from "../../shadow/monitor.ts";
import type { Exit } from "../exit.ts";
import { FlagKind } from "../flags.ts";
import { type Instruction, type MemoryOperand, NO_REGISTER } from "../instruction.ts";
import { EBP, ESP, REGISTER_NAMES, SHADOW_NAMES, Slot } from "../registers.ts";
import { PLAIN } from "./inline-rules.ts";
import { Bet, Tracker } from "./tracker.ts";

/** What translated code returns when it has no Exit to report. */
export const CONTINUE = -1;

export interface Access {
  operand: MemoryOperand;
  write: boolean;
}

/** Bytes that have been translated, and so cannot fault. Loads are sign-extended. */
export interface Bytes {
  load(offset: number, size: AccessSize): string;
  store(offset: number, size: AccessSize, value: string): void;
}

/** An access that an emitter has translated. `shortcut` is that of its page, unless it is in a stack window. */
export interface Opened extends Bytes {
  readonly address: string;
  readonly shortcut: string;
  loadShadow(offset: number, size: AccessSize, bet: number): string;
  /** Makes any bet before `store`, and returns what writes the shadow after it. */
  storeShadow(offset: number, size: AccessSize, shadow: string): () => void;
}

/** The observers that translated code must serve. It has no trace of those that are absent. */
export interface Observers {
  stackPointer: boolean;
  accesses: boolean;
  stackAccesses: boolean;
  shadows: boolean;
  /** See `Bounds.hasOwners`. */
  owners: boolean;
  /** The CPU has a `Platform`. */
  segments: boolean;
}

/** A register, as it was before an instruction, plus a constant. `from` is NO_REGISTER if it is not so simple. */
export interface StackMove {
  readonly from: number;
  readonly offset: number;
}

/** The parts of `state` that translated code holds in local variables. */
const LOCALS = new Map([
  ...REGISTER_NAMES.map((name, index) => [name, index] as const),
  ...SHADOW_NAMES.map((name, index) => [name, Slot.shadows + index] as const),
  ["flagKind", Slot.flagKind],
  ["flagA", Slot.flagA],
  ["flagB", Slot.flagB],
]);
/** A number that needs no brackets, or a name that `value` has given. */
const CONSTANT = /^v?\d+$/;
const LOCAL_NAMES = new RegExp([...LOCALS.keys()].join("|"), "g");

/** Statements that load the locals that `body` names, and that store them back. */
export function localsOf(body: string): { load: string; store: string } {
  let load = "";
  let store = "";
  for (const name of new Set(body.match(LOCAL_NAMES))) {
    load += `let ${name} = state[${LOCALS.get(name)}];\n`;
    store += `state[${LOCALS.get(name)}] = ${name};\n`;
  }
  return { load, store };
}

export function addressOf({ base, index, scale, displacement, beyond }: MemoryOperand): string {
  let sum = `${displacement}`;
  if (base !== NO_REGISTER) sum += ` + ${REGISTER_NAMES[base]}`;
  if (index !== NO_REGISTER) sum += ` + (${REGISTER_NAMES[index]} << ${scale})`;
  return `(${beyond ? `${sum} + ${beyond}` : sum} | 0)`;
}

export function isBelowFloor(pointer: string): string {
  return `(${pointer} - state[${Slot.stackFloor}] | 0) < 0`;
}

export abstract class Emitter {
  /** The prefix of the instruction being translated. */
  repeat: Instruction["repeat"];
  /** The value of `flagKind` at this point, if it is known before running. */
  flagKind: number | undefined;
  protected length = 0;
  /** A function stands for a line that depends on code not yet seen. */
  protected readonly lines: (string | (() => string))[] = [];
  private temporaries = 0;
  /** What this instruction makes of ESP, if anything. */
  private stackMove: StackMove | undefined;

  /** Whether this instruction has changed something or told an observer, so that it cannot be run again. */
  protected committed = false;
  /** Only if the machine has a monitor. */
  readonly track: Tracker | undefined;

  constructor(protected readonly observers: Observers) {
    this.track = observers.shadows ? new Tracker(this, observers.owners) : undefined;
  }

  /** The address `distance` bytes from the start of this instruction. */
  protected abstract address(distance: number): string;

  /**
   * Translates all of an instruction's accesses. This is the only place where it can take a page fault,
   * so it comes once, before anything is changed.
   */
  open(accesses: Access[]): Bytes[] {
    const { track } = this;
    if (!track) return this.translate(accesses, []);
    const pointers = accesses.map((access) => track.pointerToCheck(access));
    return this.translate(accesses, pointers).map((opened, number): Bytes => {
      const pointer = pointers[number];
      if (pointer !== undefined)
        track.check(accesses[number], number, pointer, opened.address, opened.shortcut);
      return {
        load: (offset, size): string => {
          const value = this.value(opened.load(offset, size));
          track.input(value, opened.loadShadow(offset, size, Bet.load + number));
          return value;
        },
        store: (offset, size, value): void => {
          const storeShadow = opened.storeShadow(offset, size, track.of(value));
          opened.store(offset, size, value);
          storeShadow();
          this.committed = true;
        },
      };
    });
  }

  /** `pointers` has the shadow of each address that is going to be checked. */
  protected abstract translate(accesses: Access[], pointers: (string | undefined)[]): Opened[];

  /** Evaluates a shadow, or bets that it is plain and returns PLAIN. */
  abstract betPlain(shadow: string, bet: number): string;

  /** Does a statement that calls the monitor if a condition holds, or bets that it does not. */
  abstract betAgainst(condition: string, bet: number, statement: string): void;

  /** An expression that is `short` if a condition holds, or just that if the emitter bets that it will. */
  usually(condition: string, short: string, general: string): string {
    const isOdd = this.betPlain(`(${condition} ? 0 : 1)`, Bet.usual);
    return isOdd === PLAIN ? short : `${isOdd} ? (${general}) : (${short})`;
  }

  /** Tells the monitor of a frame that is about to start at ESP. */
  protected enterFrame({ plan }: Prologue): void {
    this.line(`${this.publish()} monitor.enter(${plan}, esp >>> 0);`);
  }

  /** Completes the instruction and goes `distance` bytes past its end, always or on a condition. */
  abstract jump(distance: number, condition?: string): void;

  /** Completes the instruction and goes to a computed address. */
  abstract jumpIndirect(target: string): void;

  /** As `jump` and `jumpIndirect`, for a call and a return, which a block pairs up. */
  call(distance: number): void {
    this.jump(distance);
  }

  returnTo(target: string): void {
    this.jumpIndirect(target);
  }

  /** As `jumpIndirect`, back to code that was interrupted. That may be anywhere, so no block need begin there. */
  resumeAt(target: string): void {
    this.jumpIndirect(target);
  }

  /** Completes the instruction and makes `Cpu.run` return, always or on a condition. */
  abstract stop(exit: Exit, condition?: string): void;

  /** Abandons the instruction with a divide error. Nothing may have been changed. */
  abstract failIf(condition: string): void;

  /** Completes the instruction early on a condition; otherwise the rest of its meaning follows. */
  abstract skipIf(condition: string): void;

  /** Says that execution is likely to come back to the next instruction. */
  expectReturn(): void {}

  /** Says that the instruction changes the MMU or reads the time, which cannot be done within a region. */
  runAlone(): void {}

  /** The address of the next instruction. */
  get next(): string {
    return this.address(this.length);
  }

  /** Completes one iteration, and runs this instruction again on a condition. */
  repeatIf(condition: string): void {
    this.jump(-this.length, condition);
  }

  line(statement: string): void {
    this.lines.push(statement);
  }

  /** Evaluates an expression now, and names the result. */
  value(expression: string): string {
    if (CONSTANT.test(expression)) return expression;
    const name = this.temporary();
    this.line(`const ${name} = ${expression};`);
    return name;
  }

  /** Makes what `body` emits conditional. */
  when(condition: string, body: () => void): void {
    const kind = this.flagKind;
    const plain = this.track?.plain ?? 0;
    this.line(`if (${condition}) {`);
    body();
    this.line("}");
    if (this.flagKind !== kind) this.flagKind = undefined;
    if (this.track) this.track.plain &= plain;
  }

  setRegister(index: number, value: string): void {
    this.track?.setRegister(index, this.track.of(value));
    this.line(`${REGISTER_NAMES[index]} = ${value};`);
    this.committed = true;
    if (index === ESP) this.stackMove = { from: NO_REGISTER, offset: 0 };
  }

  /** Sets a register to another plus a constant. Regions follow ESP and EBP through these. */
  offsetRegister(index: number, source: number, offset: number): void {
    const sum = offset === 0 ? REGISTER_NAMES[source] : `${REGISTER_NAMES[source]} + ${offset} | 0`;
    if (index === ESP) this.track?.copy(sum, undefined);
    else this.track?.offset(sum, source);
    const earlier = source === ESP ? this.stackMove : undefined;
    this.setRegister(index, sum);
    if (index === ESP)
      this.stackMove = { from: earlier?.from ?? source, offset: (earlier?.offset ?? 0) + offset };
  }

  setFlags(kind: FlagKind, size: number, a: string, b: string): void {
    this.flagKind = kind === FlagKind.Explicit || kind === FlagKind.Result ? kind : kind | size;
    this.line(`flagA = ${a}; flagB = ${b}; flagKind = ${this.flagKind};`);
    this.track?.setFlags(a, b);
    this.committed = true;
  }

  protected emit({ opcode, operands, repeat, length }: Instruction, hint: Hint | undefined): void {
    this.repeat = repeat;
    this.length = length;
    this.stackMove = undefined;
    this.committed = false;
    this.track?.begin(hint);
    if (hint?.prologue) this.enterFrame(hint.prologue);
    if (hint?.isEpilogue) this.line("monitor.leave(ebp >>> 0);");
    opcode.meaning(this, ...operands);
  }

  protected temporary(): string {
    return `v${this.temporaries++}`;
  }

  /** Statements that make EIP, ESP and EBP current, for an observer's backtrace. */
  protected publish(): string {
    return `state[${Slot.eip}] = ${this.address(0)}; state[${ESP}] = esp; state[${EBP}] = ebp;`;
  }

  /** Comes after an instruction's last change to the registers. */
  protected checkStack(): void {
    const move = this.stackMove;
    this.stackMove = undefined;
    if (this.observers.stackPointer && move && (move.from !== ESP || move.offset < 0)) this.checkFloor(move);
  }

  protected checkFloor(_move: StackMove): void {
    this.line(`if (${isBelowFloor("esp")}) { ${this.publish()} cpu.stackListener(); }`);
  }

  source(): string {
    return this.lines.map((line) => (typeof line === "string" ? line : line())).join("\n");
  }
}
