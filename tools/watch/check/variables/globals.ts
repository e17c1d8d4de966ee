// Gives identities to the addresses of global and static variables, in instructions and in initialised data. The
// linker's relocations say which constants are addresses. For a global they also name the variable, but for a
// static one only its section, and then the variable is found from the address. A booted kernel has no relocations,
// so there every constant that lies in its image is treated like a static one's address.

import { WORD } from "../../../../kernel/include/layouts.ts";
import { type Instruction, type MemoryOperand, NO_REGISTER } from "../../../../machine/cpu/instruction.ts";
import type { VirtualAddress } from "../../../../machine/page-table.ts";
import { EVERYONE } from "../../../../machine/shadow/bounds.ts";
import type { Hint } from "../../../../machine/shadow/monitor.ts";
import { type Identity, PLAIN, pointerTo, type ShadowWord } from "../../../../machine/shadow/rules.ts";
import type { Shadow } from "../../../../machine/shadow/shadow.ts";
import { readRelocations } from "../../../binary/elf/relocations.ts";
import { unlessDamaged } from "../../../binary/symbols/unless-damaged.ts";
import { isWithin } from "../../../state/tables.ts";
import type { Code, LiveTarget } from "../../../state/target.ts";
import { type Identities, NO_IDENTITY } from "../identities.ts";
import { candidatesFor, type Extent, effectiveAddress, hullOf, type Variable } from "./candidates.ts";
import type { FramePlans } from "./frame-plans.ts";

export interface GlobalExtent extends Extent<Variable> {
  readonly kind: "global";
}

/** The checker must see each access to these, to follow a program's walks and changes of the kernel's lists. */
const LISTS = ["memlist", "buftab", "queuetab"];
/** Compilers leave at most this much between two variables. */
const WIDEST_GAP = 64;

export class Globals {
  private readonly relocations: ReadonlyMap<number, number | undefined>;
  /** By extent. */
  private readonly known = new Map<string, Identity>();

  constructor(
    private readonly target: LiveTarget,
    private readonly code: Code,
    shadow: Shadow,
    private readonly identities: Identities,
    private readonly plans: FramePlans,
  ) {
    const { ram } = target.machine;
    this.relocations = unlessDamaged(() => readRelocations(code.elf)) ?? new Map();
    identities.keep(() => this.known.values());
    for (const [place, symbol] of this.relocations) {
      if (place % WORD !== 0 || !ram.contains(place, WORD) || code.symbolizer.functionAt(place)) continue;
      // Without the variables' types, a static one's address may just as well be the end of the one before.
      const address = ram.u32(place);
      const variables =
        symbol === undefined ? [...this.at(address - 1), ...this.at(address)] : this.at(symbol);
      shadow.memory.store(place, WORD, this.pointerTo(this.writable(variables)));
    }
  }

  /** Whether the program's code or data has the address of one of the kernel's variables. */
  names(variable: string): boolean {
    const { layout } = this.target;
    return [...this.relocations.values()].some(
      (symbol) => symbol !== undefined && isWithin(layout, variable, symbol),
    );
  }

  hintFor(eip: VirtualAddress, instruction: Instruction): Hint | undefined {
    const { opcode, operands, length } = instruction;
    const { ram } = this.target;
    const operand = operands.find((each) => each.kind === "memory");
    const immediate = operands.find((each) => each.kind === "immediate");
    let hint: Hint | undefined;
    for (let place = eip + 1; place + WORD <= eip + length; place++) {
      if (!ram.contains(place, WORD)) continue;
      const isConstant = [operand?.displacement, immediate?.value].includes(ram.i32(place));
      if (
        !(this.target.isWholeKernel
          ? isConstant && this.isInImage(ram.u32(place))
          : this.relocations.has(place))
      )
        continue;
      const [address, symbol] = [ram.u32(place), this.relocations.get(place)];
      const isImmediate = place + WORD === eip + length && immediate?.value === (address | 0);
      const access = isImmediate || opcode.mnemonic === "lea" ? undefined : operand;
      const found = symbol === undefined ? this.staticAt(eip, address, access) : this.at(symbol);
      const pointer = this.pointerTo(access ? found : this.writable(found));
      if (pointer === PLAIN) continue;
      const { start, end } = hullOf(found);
      const needsNoCheck =
        access &&
        isFixed(access) &&
        address >= start &&
        address + access.size <= end &&
        start >= this.code.end;
      if (isImmediate) hint = { ...hint, immediate: pointer };
      else hint = { ...hint, displacement: pointer, ...(needsNoCheck && { needsNoCheck }) };
    }
    return hint;
  }

  /** The variables that an address in a section may be meant for. `access` is the operand, if it accesses memory. */
  private staticAt(
    eip: VirtualAddress,
    address: VirtualAddress,
    access: MemoryOperand | undefined,
  ): Variable[] {
    if (access && isFixed(access)) return this.at(address);
    const reached = access && effectiveAddress(this.target.machine.cpu, access);
    const near = [address - 1, address, ...(reached === undefined ? [] : [reached])].flatMap((at) =>
      this.at(at),
    );
    if (near.length === 0) return [];
    // An optimiser adds constants to an address before it adds the index, so only an access can show what it is for.
    if (this.plans.isOptimised(eip)) return reached === undefined ? [] : this.at(reached);
    const shapes = this.code.symbolizer.staticsNear(eip);
    const variables = [...near, ...this.after(hullOf(near).end)].map((each) => ({
      ...each,
      ...shapes.get(each.start),
      size: each.size,
    }));
    return candidatesFor(variables, address, this.plans.countsBack(eip) ? undefined : reached);
  }

  private isInImage(address: VirtualAddress): boolean {
    return address >= this.code.start && address < this.code.image.end;
  }

  private at(address: VirtualAddress): Variable[] {
    const symbol = this.code.symbolizer.objectAt(address);
    const { layout, isWholeKernel } = this.target;
    if (!symbol || (!isWholeKernel && LISTS.some((list) => isWithin(layout, list, address)))) return [];
    return [{ name: symbol.name, start: symbol.address, size: symbol.size, isAggregate: true, stride: 0 }];
  }

  private after(address: VirtualAddress): Variable[] {
    for (let gap = 0; gap < WIDEST_GAP; gap++)
      if (this.at(address + gap).length > 0) return this.at(address + gap);
    return [];
  }

  /** Bounds say nothing of writing, so a pointer to a constant gets none, and a write through it is seen. */
  private writable(variables: Variable[]): Variable[] {
    const { start, end } = this.code;
    return variables.some((variable) => variable.start >= start && variable.start < end) ? [] : variables;
  }

  private pointerTo(variables: Variable[]): ShadowWord {
    if (variables.length === 0) return PLAIN;
    const extent = hullOf(variables);
    const key = `${extent.start} ${extent.end}`;
    let identity = this.known.get(key);
    if (identity === undefined) {
      identity = this.identities.create({ kind: "global", ...extent });
      if (identity !== NO_IDENTITY)
        this.identities.bounds.grant(identity, extent.start, extent.end, EVERYONE);
      this.known.set(key, identity);
    }
    return pointerTo(identity);
  }
}

function isFixed({ base, index }: MemoryOperand): boolean {
  return base === NO_REGISTER && index === NO_REGISTER;
}
