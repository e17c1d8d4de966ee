// What the checker does for each call of one function: which of its locals need identities, and which start unset.
import { WORD } from "../../../../kernel/include/layouts.ts";
import type { VirtualAddress } from "../../../../machine/page-table.ts";
import { type Identity, type ShadowWord, UNSET, unsetFrom } from "../../../../machine/shadow/rules.ts";
import { covers } from "../../../binary/symbols/dwarf/ranges.ts";
import type { Local, Locals } from "../../../binary/symbols/variables.ts";
import { candidatesFor, type Extent, holds, hullOf } from "./candidates.ts";
import type { FrameUse } from "./function-code.ts";

/** What a pointer into a frame may reach. Its `start` and `end` are offsets from EBP. */
export interface LocalExtent extends Extent<Local> {
  readonly kind: "local";
  readonly plan: FramePlan;
}

/** The origin of unset bytes: one variable, or a few that share a word. */
export interface UnsetLocals {
  readonly kind: "unset";
  readonly functionName: string;
  readonly variables: readonly Local[];
}

interface Mark {
  readonly offset: number;
  readonly length: number;
  readonly shadow: ShadowWord;
}

/** The number of the extent for a pointer whose variable is not known. */
const WHOLE_FRAME = 0;
/** That extent has no real lower end, and that of a parameter no upper one: old code finds more arguments there. */
const OPEN_END = 1 << 24;

export class FramePlan {
  /** Each call of the function takes one identity for each. There are none if it makes no pointer into its frame. */
  readonly extents: LocalExtent[] = [];
  readonly marks: Mark[] = [];
  /** If the function aligns its stack, its variables' offsets hold only for a frame at this address. */
  onlyBase: VirtualAddress | undefined = undefined;
  private readonly uses = new Map<VirtualAddress, FrameUse>();

  constructor(
    readonly name: string,
    readonly locals: Locals,
    uses: readonly FrameUse[],
    /** Whether it is one of the COPYING_FUNCTIONS. */
    readonly copies: boolean,
    originOf: (origin: UnsetLocals) => Identity,
  ) {
    this.planMarks((variables) => originOf({ kind: "unset", functionName: name, variables }));
    const wanted = uses.filter((use) => !use.isNulStore || this.overrunBy(use).length > 0);
    if (wanted.length === 0) return;
    this.extents.push({ kind: "local", plan: this, start: -OPEN_END, end: 0, variables: [] });
    for (const use of wanted) {
      this.uses.set(use.address, use);
      // Which variable an index is for may not be known until it is first used.
      const possible = use.isIndexed
        ? locals.variables.filter((each) => each.isAggregate).map((each) => [each])
        : [];
      for (const variables of [this.variablesFor(use, undefined), ...possible])
        if (variables.length > 0 && this.numberOf(variables) < 0) this.extents.push(this.extentOf(variables));
    }
  }

  /** The extent that EBP stands for at an instruction. `reached` is the offset that its operand has now. */
  extentAt(address: VirtualAddress, reached: number): number | undefined {
    const use = this.uses.get(address);
    if (!use) return undefined;
    const variables = this.variablesFor(use, reached);
    const number = variables.length > 0 ? this.numberOf(variables) : -1;
    if (number >= 0) return number;
    // What lies above the return address is the caller's: the arguments of a function like printf, say.
    const { offset, totalOffset, isAccess, isIndexed } = use;
    const isBelow = (totalOffset ?? offset) < 0 && offset <= 0 && (!isAccess || reached < 0);
    return isBelow || (isAccess && !isIndexed) ? WHOLE_FRAME : undefined;
  }

  private variablesFor(use: FrameUse, reached: number | undefined): Local[] {
    const { isOptimised, isByGcc } = this.locals;
    const { address, offset, totalOffset, isIndexed, isAccess, isRowBase, countsBack } = use;
    if (isAccess && !isIndexed) return use.isNulStore ? this.overrunBy(use) : [];
    if (isOptimised) return this.optimisedVariablesFor(use, reached);
    const visible = this.visibleAt(address);
    if (!isByGcc) {
      const candidates = candidatesFor(
        visible,
        offset,
        isIndexed && !countsBack ? (reached ?? offset) : undefined,
      );
      return candidates.filter(({ start, size }) => !isRowBase || start + size !== offset);
    }
    // Without an optimiser, gcc folds nothing into the address of a local but the place of a field.
    const holder = visible.find((variable) => holds(variable, offset));
    const found =
      holder ?? visible.find((variable) => holds(variable, totalOffset ?? 0) && variable.isAggregate);
    return found ? [found] : [];
  }

  /** The array of characters that ends where a NUL is stored, unless that could be meant for what lies there. */
  private overrunBy({ address, offset }: FrameUse): Local[] {
    const { variables, isOptimised, isByGcc } = this.locals;
    const holders = variables.filter((variable) => holds(variable, offset));
    // Where there is no variable, clang may keep the function's result.
    const isAmiss =
      holders.length > 0 ? holders.every(({ isAggregate, size }) => !isAggregate && size > 1) : isByGcc;
    if (isOptimised || !isAmiss) return [];
    return this.visibleAt(address).filter(
      ({ start, size, stride }) => stride === 1 && start + size === offset,
    );
  }

  private visibleAt(address: VirtualAddress): Local[] {
    return this.locals.variables.filter(({ scope }) => !scope || covers(scope, address));
  }

  /** An optimiser reaches one variable from the address of another, and gives two the same place. Little is sure. */
  private optimisedVariablesFor(
    { offset, isAccess, isIndexed, isOnlyPassed }: FrameUse,
    reached = offset,
  ): Local[] {
    const { variables } = this.locals;
    let found: Local[] = [];
    if (isAccess) found = variables.filter((variable) => holds(variable, reached) && holds(variable, offset));
    else if (isOnlyPassed && !isIndexed && variables.some(({ start }) => start === offset))
      found = candidatesFor(variables, offset, undefined);
    const isAlone = (one: Local): boolean =>
      !one.scope &&
      variables.every((other) => other === one || !(holds(one, other.start) || holds(other, one.start)));
    return found.every(isAlone) ? found : [];
  }

  private extentOf(variables: Local[]): LocalExtent {
    const hull = hullOf(variables);
    const isParameter = variables.some(({ start, isAggregate }) => start > 0 && !isAggregate);
    return { kind: "local", plan: this, ...hull, end: isParameter ? OPEN_END : this.endOfPlace(hull.end) };
  }

  /** An optimiser may give a variable the place of a larger value that has no name, such as a function's result. */
  private endOfPlace(end: number): number {
    const { variables, isOptimised } = this.locals;
    if (!isOptimised || end > 0) return end;
    const next = Math.min(0, ...variables.map(({ start }) => start).filter((start) => start >= end));
    return next - end < WORD ? end : next;
  }

  private numberOf(variables: readonly Local[]): number {
    return this.extents.findIndex(
      (extent) =>
        extent.variables.length === variables.length &&
        variables.every((each) => extent.variables.includes(each)),
    );
  }

  private planMarks(originOf: (variables: readonly Local[]) => Identity): void {
    // Variables in separate blocks may have one place, and small ones may share a word.
    const groups: Local[][] = [];
    const wordOf = (offset: number): number => Math.floor(offset / WORD);
    for (const local of this.locals.variables
      .filter(({ start, size }) => start + size <= 0)
      .sort((a, b) => a.start - b.start)) {
      const group = groups.at(-1);
      if (group && wordOf(local.start) <= wordOf(hullOf(group).end - 1)) group.push(local);
      else groups.push([local]);
    }
    for (const group of groups) {
      const { start, end } = hullOf(group);
      const offset = wordOf(start) * WORD;
      this.marks.push({ offset, length: end - offset, shadow: unsetFrom(originOf(group), UNSET) });
    }
  }
}
