import { WORD } from "../../../../kernel/include/layouts.ts";
import type { Instruction } from "../../../../machine/cpu/instruction.ts";
import { EBP, ESP } from "../../../../machine/cpu/registers.ts";
import type { Machine } from "../../../../machine/machine.ts";
import type { VirtualAddress } from "../../../../machine/page-table.ts";
import type { Hint, Prologue } from "../../../../machine/shadow/monitor.ts";
import type { Identity } from "../../../../machine/shadow/rules.ts";
import type { SymbolExtent } from "../../../binary/symbols/symbol-index.ts";
import type { Locals } from "../../../binary/symbols/variables.ts";
import type { Code } from "../../../state/target.ts";
import { COPYING_FUNCTIONS } from "../copies.ts";
import type { Identities } from "../identities.ts";
import { effectiveAddress } from "./candidates.ts";
import { FramePlan } from "./frame-plan.ts";
import {
  alignedStack,
  alignsStackFirst,
  countingBack,
  decodeFunction,
  findPrologue,
  frameUses,
  hasLocals,
  isEpilogue,
  rebased,
} from "./function-code.ts";

/** Translated code marks up to this many words itself, which is much quicker than a call. */
const MOST_INLINE_MARKS = 12;
const FURTHEST_INLINE_MARK = 256;
const UNKNOWN: Locals = { variables: [], isOptimised: true, isByGcc: false };

interface Planned {
  readonly plan: FramePlan;
  readonly prologueAt: VirtualAddress;
  readonly prologue: Prologue;
}

/** Makes the plan of each function when it first runs, and turns plans into hints for the machine. */
export class FramePlans {
  /** By number. */
  readonly all: FramePlan[] = [];
  /** These two are by the address of a function. One that needs no plan has none. */
  private readonly planned = new Map<VirtualAddress, Planned | undefined>();
  private readonly locals = new Map<VirtualAddress, Locals>();
  private readonly backwards = new Set<VirtualAddress>();
  private readonly origins: Identity[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly code: Code,
    private readonly identities: Identities,
    private readonly isWholeKernel: boolean,
  ) {
    identities.keep(() => this.origins);
  }

  hintFor(eip: VirtualAddress, { opcode, operands }: Instruction): Hint | undefined {
    const symbol = this.code.symbolizer.functionAt(eip);
    if (symbol && !this.planned.has(symbol.address)) this.planned.set(symbol.address, this.plan(symbol));
    const planned = symbol && this.planned.get(symbol.address);
    if (!planned) return undefined;
    const { plan, prologueAt, prologue } = planned;
    if (eip === prologueAt) return { prologue };
    if (plan.extents.length === 0) return undefined;
    if (isEpilogue(opcode.mnemonic, operands)) return { isEpilogue: true };
    const { cpu } = this.machine;
    const operand = operands.find((each) => each.kind === "memory");
    const local = plan.extentAt(eip, operand ? (effectiveAddress(cpu, operand) - cpu.registers[EBP]) | 0 : 0);
    return local === undefined ? undefined : { local, isLocalFromEsp: operand?.base === ESP };
  }

  /** Code without debug information counts as optimised. */
  isOptimised(eip: VirtualAddress): boolean {
    const symbol = this.code.symbolizer.functionAt(eip);
    return !symbol || this.localsOf(symbol).isOptimised;
  }

  /** The library's functions are weak, so that a program can have its own. */
  isInLibrary(eip: VirtualAddress): boolean {
    const symbol = this.code.symbolizer.functionAt(eip);
    return symbol !== undefined && this.code.elf.symbol(symbol.name)?.weak === true;
  }

  /** For an instruction that has been given its hint. */
  countsBack(eip: VirtualAddress): boolean {
    return this.backwards.has(eip);
  }

  private localsOf({ address }: SymbolExtent): Locals {
    const locals = this.locals.get(address) ?? this.code.symbolizer.localsAt(address) ?? UNKNOWN;
    this.locals.set(address, locals);
    return locals;
  }

  private plan(symbol: SymbolExtent): Planned | undefined {
    const { name, address, size } = symbol;
    if (!this.machine.ram.contains(address, size)) return undefined;
    const lines = decodeFunction(this.machine.ram.read(address, size), address);
    for (const each of countingBack(lines)) this.backwards.add(each);
    const at = findPrologue(lines);
    const ebp = this.machine.cpu.registers[ESP] - WORD;
    const isEntry = at === 1 && this.machine.cpu.eip === address;
    const stack = isEntry && !this.isOptimised(address) ? alignedStack(lines.slice(at + 1), ebp) : undefined;
    const body = lines.slice(at + 1).map((line) => (stack === undefined ? line : rebased(line, stack)));
    const uses = frameUses(body, this.backwards);
    // A program's own version of a library function may well allow an overlap.
    const copies = COPYING_FUNCTIONS.includes(name) && (this.isWholeKernel || this.isInLibrary(address));
    if (at < 0 || !(copies || uses.length > 0 || hasLocals(body))) return undefined;

    const locals = this.localsOf(symbol);
    const variables = locals.variables.flatMap((each) => {
      if (each.base === "esp") return stack === undefined ? [] : { ...each, start: each.start + stack };
      return each.base === "ebp" || !alignsStackFirst(lines, at) ? each : [];
    });
    const plan = new FramePlan(name, { ...locals, variables }, uses, copies, (origin): Identity => {
      const identity = this.identities.create(origin);
      this.origins.push(identity);
      return identity;
    });
    if (stack !== undefined) plan.onlyBase = ebp >>> 0;
    const prologue = { plan: this.all.push(plan) - 1, marks: inlineMarks(plan) };
    return { plan, prologueAt: lines[at].address, prologue };
  }
}

function inlineMarks({ extents, copies, marks, onlyBase }: FramePlan): Prologue["marks"] {
  if (
    extents.length > 0 ||
    copies ||
    onlyBase !== undefined ||
    marks.some(({ offset }) => offset < -FURTHEST_INLINE_MARK)
  )
    return undefined;
  const words = marks.flatMap(({ offset, length, shadow }) =>
    Array.from({ length: Math.ceil(length / WORD) }, (_, i) => ({ offset: offset + i * WORD, shadow })),
  );
  return words.length <= MOST_INLINE_MARKS ? words : undefined;
}
