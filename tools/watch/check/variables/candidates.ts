// Compilers fold constants into addresses, so `a + 4`, `b` and `c - 1` may all be one number. Where a constant
// could be meant for several variables, its pointer is allowed to reach them all.

import type { Cpu } from "../../../../machine/cpu/cpu.ts";
import { type MemoryOperand, NO_REGISTER } from "../../../../machine/cpu/instruction.ts";
import type { VirtualAddress } from "../../../../machine/page-table.ts";
import type { Shape } from "../../../binary/symbols/dwarf/types.ts";
import type { Bounds } from "../../../state/free-list.ts";

export interface Variable extends Shape {
  readonly name: string;
  /** An address, or for a local variable an offset from EBP. */
  readonly start: number;
}

/** What a pointer may reach, and the variables that lie there. */
export interface Extent<Kind extends Variable> extends Bounds {
  readonly variables: readonly Kind[];
}

export function holds({ start, size }: Variable, address: number): boolean {
  return address >= start && address < start + size;
}

export function hullOf<Kind extends Variable>(variables: readonly Kind[]): Extent<Kind> {
  return {
    start: Math.min(...variables.map(({ start }) => start)),
    end: Math.max(...variables.map(({ start, size }) => start + size)),
    variables,
  };
}

/**
 * The variables that a constant in unoptimised code may be meant for. If an index is added to it, `reached` is
 * the sum as the instruction first runs.
 */
export function candidatesFor<Kind extends Variable>(
  variables: readonly Kind[],
  constant: number,
  reached: number | undefined,
): Kind[] {
  const holder = variables.find((variable) => holds(variable, constant));
  if (reached === undefined) {
    const isJustOutside = ({ start, size, stride }: Kind): boolean =>
      stride > 0 && (constant === start + size || constant === start - stride);
    return holder ? [holder, ...variables.filter(isJustOutside)] : [];
  }
  if (holder?.isAggregate && constant < holder.start + (holder.stride || 1)) return [holder];
  return variables.filter((each) => each.isAggregate && (each === holder || holds(each, reached)));
}

export function effectiveAddress({ registers }: Cpu, operand: MemoryOperand): VirtualAddress {
  const { base, index, scale, displacement } = operand;
  const value = (register: number): number => (register === NO_REGISTER ? 0 : registers[register]);
  return (displacement + value(base) + (value(index) << scale)) >>> 0;
}
