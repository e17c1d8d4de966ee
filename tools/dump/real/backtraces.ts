import { hex } from "../../../kernel/include/hex.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { lookup, UNMAPPED } from "../../../machine/page-table.ts";
import { lastAtOrBelow } from "../../binary/symbols/address-search.ts";
import type { SourceFrame } from "../../binary/symbols/source-frame.ts";
import { Symbolizer } from "../../binary/symbols/symbolizer.ts";
import { MOST_FRAMES } from "../../findings/site.ts";
import type { DumpSymbol } from "../../state/dump.ts";
import { type CodeSection, codeSections, FrameRules } from "../../state/frame-rules.ts";
import { type KernelStacks, KernelUnwinder } from "../../state/kernel-unwinder.ts";
import type { Registers } from "../../state/unwind.ts";
import type { Evidence, Table } from "./evidence.ts";
import type { Guest } from "./guest.ts";
import { StackedInterrupts } from "./interrupts.ts";
import { SAVED } from "./process-signs.ts";

/** CSC501's ctxsw, and a student's own, may push a little more than the stock one. */
const LARGEST_SWITCH_FRAME = 64;

/** The call stacks of a real Xinu's processes. */
export class Backtraces {
  private readonly symbolizer: Symbolizer | undefined;
  private readonly functions: readonly DumpSymbol[];
  private readonly rules: FrameRules;

  constructor(
    private readonly evidence: Evidence,
    private readonly guest: Guest,
    private readonly proctab: Table,
  ) {
    const { elf, all } = evidence.symbols;
    this.symbolizer = elf && new Symbolizer(elf);
    this.functions = all.filter(({ isCode, name }) => isCode && name !== "text");
    // A listing has no instructions, so they are taken from the dump.
    const sections: CodeSection[] = elf ? codeSections(elf) : [{ address: 0, data: guest.ram.bytes }];
    this.rules = new FrameRules(sections, (address) => this.functionAt(address));
  }

  of(pid: Pid): SourceFrame[] {
    const { evidence, proctab } = this;
    if (!(Number.isInteger(pid) && pid >= 0 && pid < proctab.count)) return [];
    if (evidence.family.states[evidence.cell(proctab, pid, "prstate")] === "PR_FREE") return [];
    const isRunning = pid === evidence.variable("currpid");
    const base = evidence.cell(proctab, pid, "prstkbase");
    // The running process's prstkptr is stale, so without registers there is nothing to go by.
    const registers = isRunning ? this.guest.registers : this.saved(evidence.cell(proctab, pid, "prstkptr"));
    if (!registers || !(isRunning || this.isCode(registers.eip))) return [];

    const addresses: number[] = [];
    new KernelUnwinder(this.rules, this.stacks(base, isRunning)).traceFrom(registers, addresses, MOST_FRAMES);
    // A process that has never run will "return" to the first instruction of its function.
    const atInstruction = isRunning || this.functionAt(registers.eip)?.address === registers.eip;
    return addresses.flatMap((address, depth) =>
      this.frames(address, depth === 0 && atInstruction ? address : address - 1),
    );
  }

  /** The registers with which ctxsw will return. */
  private saved(prstkptr: number): Registers {
    const { evidence } = this;
    const pushed = evidence.word(prstkptr + SAVED.framePointer);
    const isNear = pushed > prstkptr + SAVED.ebp && pushed <= prstkptr + LARGEST_SWITCH_FRAME;
    const frame = isNear ? pushed : prstkptr + SAVED.ebp;
    return { eip: evidence.word(frame + WORD), ebp: evidence.word(frame), esp: frame + 2 * WORD };
  }

  private stacks(base: number, isRunning: boolean): KernelStacks {
    const { ram, cr3, tableFormat } = this.guest;
    const userret = this.evidence.symbols.find("userret")?.address;
    const read = (address: number): number => {
      const physical = isRunning && cr3 !== undefined ? lookup(ram, tableFormat, cr3, address) : UNMAPPED;
      return this.evidence.word(physical === UNMAPPED ? address : physical) || 0;
    };
    // create starts ebp at the stack's base, which marks the outermost frame if userret has no symbol.
    const isPastEnd = (address: number): boolean =>
      address - WORD === base || (userret === undefined && read(address - WORD) === base);
    const memory = {
      word: (address: number): number => (isPastEnd(address) ? 0 : read(address)),
      isCode: (address: number): boolean => this.isCode(address),
    };
    const interrupts = new StackedInterrupts({ ...memory, word: read }, this.rules);
    return {
      ...memory,
      userret,
      isStub: (eip, esp): boolean => interrupts.isStub(eip, esp),
      interrupted: (stub, slot): Registers | undefined => interrupts.interrupted(stub, slot),
    };
  }

  private isCode(address: number): boolean {
    const { symbols } = this.evidence;
    const etext = symbols.find("etext")?.address;
    if (etext === undefined) return this.functionAt(address) !== undefined;
    return address >= symbols.codeStart && address < etext;
  }

  private functionAt(address: number): DumpSymbol | undefined {
    if (this.symbolizer) return this.symbolizer.functionAt(address);
    const { all } = this.evidence.symbols;
    const found: DumpSymbol | undefined = this.functions[lastAtOrBelow(this.functions, address)];
    if (!found) return undefined;
    const end =
      found.size > 0 ? found.address + found.size : all[lastAtOrBelow(all, found.address) + 1]?.address;
    return address < end ? { ...found, size: end - found.address } : undefined;
  }

  private frames(address: number, instruction: number): SourceFrame[] {
    const frames = this.symbolizer?.frames(instruction) ?? [
      {
        function: this.functionAt(instruction)?.name,
        file: undefined,
        line: undefined,
        directory: undefined,
      },
    ];
    return frames.map((frame) => ({ ...frame, function: frame.function ?? hex(address) }));
  }
}
