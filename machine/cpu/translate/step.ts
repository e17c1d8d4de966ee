// Translates one instruction on its own. A step goes through the MMU for every access, so it can do all
// that a region cannot: miss in the TLB, fault, straddle pages and overwrite code.

import type { Mmu } from "../../mmu.ts";
import { UNMAPPED } from "../../page-table.ts";
import { PAGE_SHIFT } from "../../ram.ts";
import type { Hint } from "../../shadow/monitor.ts";
import { UNSET } from "../../shadow/rules.ts";
import type { Cpu } from "../cpu.ts";
import { Exit } from "../exit.ts";
import type { Fpu } from "../fpu.ts";
import { type Instruction, isOnStack, segmentOf } from "../instruction.ts";
import { Slot } from "../registers.ts";
import type { Runtime } from "../runtime.ts";
import {
  type Access,
  addressOf,
  CONTINUE,
  Emitter,
  localsOf,
  type Observers,
  type Opened,
} from "./emitter.ts";
import { PLAIN } from "./inline-rules.ts";
import { signExtend } from "./operands.ts";
import { Bet } from "./tracker.ts";

export interface Step {
  /** Does the instruction at EIP. Returns an Exit or CONTINUE. */
  run(state: Int32Array, cpu: Cpu, mmu: Mmu, fpu: Fpu, runtime: Runtime): number;
  /** Whether the instruction can jump, so that a block begins wherever it leads. */
  jumps: boolean;
  /** See `Emitter.resumeAt`. */
  resumes: boolean;
  length: number;
}

const MAX_KNOWN = 20_000;
/** A step depends on neither its address nor its machine, so equal bytes share one. */
const known = new Map<string, Step>();

export function translateStep(
  instruction: Instruction,
  bytes: Uint8Array,
  observers: Observers,
  hint: Hint | undefined,
): Step {
  const { stackPointer, shadows, owners, segments } = observers;
  const key = `${stackPointer} ${shadows} ${owners} ${segments} ${bytes.join()} ${JSON.stringify(hint)}`;
  let step = known.get(key);
  if (!step) {
    if (known.size >= MAX_KNOWN) known.clear();
    step = new StepEmitter(observers).compile(instruction, hint);
    known.set(key, step);
  }
  return step;
}

const SHADOW_SCOPE =
  "const { shadow } = mmu, { monitor } = shadow, bounds = shadow.bounds.table, { rules } = runtime;";

class StepEmitter extends Emitter {
  private jumps = false;
  private resumes = false;

  compile(instruction: Instruction, hint: Hint | undefined): Step {
    this.emit(instruction, hint);
    this.checkStack();
    const body = this.source();
    const { load, store } = localsOf(body);
    const source = `${this.track ? SHADOW_SCOPE : ""}
${load}const eip = state[${Slot.eip}];
let next = ${this.next}, outcome = ${CONTINUE};
done: {\n${body}\n}
${store}state[${Slot.eip}] = next;
state[${Slot.budget}]--;
return outcome;`;
    return {
      run: new Function("state", "cpu", "mmu", "fpu", "runtime", source) as Step["run"],
      jumps: this.jumps,
      resumes: this.resumes,
      length: this.length,
    };
  }

  protected address(distance: number): string {
    return `(eip + ${distance} | 0)`;
  }

  protected translate(accesses: Access[], pointers: (string | undefined)[]): Opened[] {
    // An address that was never set is likely to fault, and then it would not be checked.
    for (const pointer of pointers)
      if (pointer !== undefined && pointer !== PLAIN)
        this.line(`if ((${pointer} & ${UNSET}) !== 0) monitor.decides(${pointer}, "address");`);
    const announcements: string[] = [];
    const opened = accesses.map(({ operand, write }, number): Opened => {
      const offset = addressOf(operand);
      const linear = `cpu.platform.linear(${segmentOf(operand)}, ${offset}, ${operand.size}, ${write})`;
      const address = this.value(this.observers.segments ? linear : offset);
      const start = this.value(`mmu.prepare(${address}, ${operand.size}, ${write})`);
      this.line(`if (${start} === ${UNMAPPED}) return ${Exit.PageFault};`);
      this.betAgainst(`${start} !== ${address}`, Bet.inPlace + number, "");
      const frames = `${start}, ${this.value("mmu.lastFrame")}`;
      announcements.push(
        `mmu.watchers.announce(${address}, ${operand.size}, ${write}, ${isOnStack(operand)});`,
      );
      return {
        address,
        shortcut: `mmu.shortcuts.table[${address} >>> ${PAGE_SHIFT}]`,
        loadShadow: (offset, size, bet): string =>
          this.betPlain(`shadow.read(${frames}, ${offset}, ${size})`, bet),
        storeShadow: (offset, size, shadow): (() => void) => {
          if (size < 4) this.betPlain(`shadow.memory.words[${start} >> 2]`, Bet.overwritten);
          return (): void => this.line(`shadow.write(${frames}, ${offset}, ${size}, ${shadow});`);
        },
        load: (offset, size): string => signExtend(`mmu.read(${frames}, ${offset}, ${size})`, size),
        store: (offset, size, value): void =>
          this.line(`mmu.write(${frames}, ${offset}, ${size}, ${value});`),
      };
    });
    this.lines.push(...announcements);
    return opened;
  }

  /** A step makes no bets. It notes those that it would have lost. */
  betPlain(shadow: string, bet: number): string {
    const name = this.value(shadow);
    this.betAgainst(`${name} !== ${PLAIN}`, bet, "");
    return name;
  }

  betAgainst(condition: string, bet: number, statement: string): void {
    this.line(`if (${condition}) { state[${Slot.lostBets}] |= ${1 << bet}; ${statement} }`);
  }

  jump(distance: number, condition: string = "true"): void {
    this.jumps = true;
    this.line(`if (${condition}) next = ${this.address(this.length + distance)};`);
  }

  jumpIndirect(target: string): void {
    this.jumps = true;
    this.line(`next = ${target}; state[${Slot.lastTransfer}] = eip;`);
  }

  override resumeAt(target: string): void {
    this.resumes = true;
    super.resumeAt(target);
  }

  stop(exit: Exit, condition: string = "true"): void {
    this.line(`if (${condition}) outcome = ${exit};`);
  }

  failIf(condition: string): void {
    this.line(`if (${condition}) return ${Exit.Exception};`);
  }

  skipIf(condition: string): void {
    this.line(`if (${condition}) break done;`);
  }
}
