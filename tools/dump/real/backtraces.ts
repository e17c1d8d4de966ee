import { PR_FREE } from "../../../kernel/include/constants.ts";
import { hex } from "../../../kernel/include/hex.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { lookup, UNMAPPED } from "../../../machine/page-table.ts";
import { lastAtOrBelow } from "../../binary/symbols/address-search.ts";
import type { SourceFrame } from "../../binary/symbols/source-frame.ts";
import { Symbolizer } from "../../binary/symbols/symbolizer.ts";
import { MOST_FRAMES } from "../../findings/site.ts";
import type { DumpSymbol } from "../../state/dump.ts";
import { makesFrame, type Registers, type Unwindable, unwind } from "../../state/unwind.ts";
import type { Evidence, Table } from "./evidence.ts";
import { type Guest, LOAD_ADDRESS } from "./guest.ts";
import { findInterrupt } from "./interrupts.ts";
import { SAVED } from "./process-signs.ts";

/** The call stacks of a real Xinu's processes. */
export class Backtraces {
  private readonly symbolizer: Symbolizer | undefined;
  private readonly functions: readonly DumpSymbol[];

  constructor(
    private readonly evidence: Evidence,
    private readonly guest: Guest,
    private readonly proctab: Table,
  ) {
    const { elf, all } = evidence.symbols;
    this.symbolizer = elf && new Symbolizer(elf);
    this.functions = all.filter(({ isCode, name }) => isCode && name !== "text");
  }

  of(pid: Pid): SourceFrame[] {
    const { evidence, proctab } = this;
    if (!(Number.isInteger(pid) && pid >= 0 && pid < proctab.count)) return [];
    if (evidence.cell(proctab, pid, "prstate") === PR_FREE) return [];
    const isRunning = pid === evidence.variable("currpid");
    const base = evidence.cell(proctab, pid, "prstkbase");
    // The running process's prstkptr is stale, so without registers there is nothing to go by.
    const registers = isRunning ? this.guest.registers : this.saved(evidence.cell(proctab, pid, "prstkptr"));
    if (!registers || !(isRunning || this.isCode(registers.eip))) return [];

    // A process that has never run will "return" to the first instruction of its function.
    const atInstruction = isRunning || registers.ebp === base;
    return this.walk(this.memory(base, isRunning), registers, atInstruction, MOST_FRAMES);
  }

  /** An interrupt leaves no frame for the function that it stopped, so the walk starts afresh there. */
  private walk(
    memory: Unwindable,
    registers: Registers,
    atInstruction: boolean,
    most: number,
  ): SourceFrame[] {
    const addresses = unwind(memory, registers).slice(0, most);
    const interrupt = findInterrupt(memory, registers.ebp);
    const length = interrupt ? addresses.indexOf(interrupt.dispatcher) + 1 : 0;
    const frames = addresses
      .slice(0, length || undefined)
      .flatMap((address, depth) =>
        this.frames(address, depth === 0 && atInstruction ? address : address - 1),
      );
    if (!interrupt || length === 0) return frames;
    return [...frames, ...this.walk(memory, interrupt.stopped, true, most - length)];
  }

  /** The registers with which ctxsw will return. */
  private saved(prstkptr: number): Registers {
    const { evidence } = this;
    return {
      eip: evidence.word(prstkptr + SAVED.eip),
      ebp: evidence.word(prstkptr + SAVED.ebp),
      esp: prstkptr + SAVED.esp,
    };
  }

  private memory(base: number, isRunning: boolean): Unwindable {
    const { ram, cr3, tableFormat } = this.guest;
    const read = (address: number): number => {
      const physical = isRunning && cr3 !== undefined ? lookup(ram, tableFormat, cr3, address) : UNMAPPED;
      return this.evidence.word(physical === UNMAPPED ? address : physical);
    };
    return {
      // create starts ebp at the stack's base, which marks the outermost frame even if userret has no symbol.
      word: (address: number): number | undefined => {
        const isPastEnd = address - WORD === base || read(address - WORD) === base;
        return isPastEnd || Number.isNaN(read(address)) ? undefined : read(address);
      },
      isCode: (address: number): boolean => this.isCode(address),
      isFrameless: (address: number): boolean => isRunning && this.isFrameless(address),
      userret: this.evidence.symbols.find("userret")?.address ?? 0,
    };
  }

  private isCode(address: number): boolean {
    const { symbols } = this.evidence;
    const etext = symbols.find("etext")?.address;
    if (etext === undefined) return this.functionAt(address) !== undefined;
    return address >= (symbols.find("text")?.address ?? LOAD_ADDRESS) && address < etext;
  }

  private isFrameless(address: number): boolean {
    const { ram } = this.guest;
    const start = this.functionAt(address)?.address;
    if (start === undefined || !ram.contains(start, WORD)) return false;
    return ram.u32(start) !== 0 && !makesFrame(ram.bytes.subarray(start));
  }

  private functionAt(address: number): DumpSymbol | undefined {
    if (this.symbolizer) return this.symbolizer.functionAt(address);
    const { all } = this.evidence.symbols;
    const found: DumpSymbol | undefined = this.functions[lastAtOrBelow(this.functions, address)];
    if (!found) return undefined;
    const end =
      found.size > 0 ? found.address + found.size : all[lastAtOrBelow(all, found.address) + 1]?.address;
    return address < end ? found : undefined;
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
