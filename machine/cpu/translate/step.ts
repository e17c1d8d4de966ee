// Translates one instruction on its own. A step goes through the MMU for every access, so it can do all
// that a region cannot: miss in the TLB, fault, straddle pages and overwrite code.
import type { Mmu } from "../../mmu.ts";
import { UNMAPPED } from "../../page-table.ts";
import type { Cpu } from "../cpu.ts";
import { Exit } from "../exit.ts";
import type { Fpu } from "../fpu.ts";
import type { Instruction } from "../instruction.ts";
import { Slot } from "../registers.ts";
import type { Runtime } from "../runtime.ts";
import { type Access, addressOf, type Bytes, CONTINUE, Emitter, isOnStack, localsOf } from "./emitter.ts";
import { signExtend } from "./operands.ts";

export interface Step {
  /** Does the instruction at EIP. Returns an Exit or CONTINUE. */
  run(state: Int32Array, cpu: Cpu, mmu: Mmu, fpu: Fpu, runtime: Runtime): number;
  /** Whether the instruction can jump, so that a block begins wherever it leads. */
  jumps: boolean;
  length: number;
}

const MAX_KNOWN = 20_000;
/** A step depends on neither its address nor its machine, so equal bytes share one. */
const known = new Map<string, Step>();

export function translateStep(instruction: Instruction, bytes: Uint8Array, watchesStack: boolean): Step {
  const key = `${watchesStack} ${bytes.join()}`;
  let step = known.get(key);
  if (!step) {
    if (known.size >= MAX_KNOWN) known.clear();
    step = new StepEmitter(watchesStack).translate(instruction);
    known.set(key, step);
  }
  return step;
}

class StepEmitter extends Emitter {
  private jumps = false;

  translate(instruction: Instruction): Step {
    this.emit(instruction);
    this.checkStack();
    const body = this.source();
    const { load, store } = localsOf(body);
    const source = `${load}const eip = state[${Slot.eip}];
let next = ${this.next}, outcome = ${CONTINUE};
done: {\n${body}\n}
${store}state[${Slot.eip}] = next;
state[${Slot.budget}]--;
return outcome;`;
    return {
      run: new Function("state", "cpu", "mmu", "fpu", "runtime", source) as Step["run"],
      jumps: this.jumps,
      length: this.length,
    };
  }

  protected address(distance: number): string {
    return `(eip + ${distance} | 0)`;
  }

  open(accesses: Access[]): Bytes[] {
    const announcements: string[] = [];
    const opened = accesses.map(({ operand, write }): Bytes => {
      const address = this.value(addressOf(operand));
      const start = this.value(`mmu.prepare(${address}, ${operand.size}, ${write})`);
      this.line(`if (${start} === ${UNMAPPED}) return ${Exit.PageFault};`);
      const frames = `${start}, ${this.value("mmu.lastFrame")}`;
      announcements.push(
        `mmu.watchers.announce(${address}, ${operand.size}, ${write}, ${isOnStack(operand)});`,
      );
      return {
        load: (offset, size): string => signExtend(`mmu.read(${frames}, ${offset}, ${size})`, size),
        store: (offset, size, value): void =>
          this.line(`mmu.write(${frames}, ${offset}, ${size}, ${value});`),
      };
    });
    this.lines.push(...announcements);
    return opened;
  }

  jump(distance: number, condition: string = "true"): void {
    this.jumps = true;
    this.line(`if (${condition}) next = ${this.address(this.length + distance)};`);
  }

  jumpIndirect(target: string): void {
    this.jumps = true;
    this.line(`next = ${target}; state[${Slot.lastTransfer}] = eip;`);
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
