import { DW_AT, DW_TAG } from "./constants.ts";
import type { DebugEntry } from "./debug-entry.ts";

/** In a damaged file a type may be defined by itself. */
const DEEPEST_TYPE = 32;

/** What matters of a variable's type to its bounds. */
export interface Shape {
  readonly size: number;
  /** Whether it is an array, struct or union. */
  readonly isAggregate: boolean;
  /** The size of its first element, or 0 if it is no array. */
  readonly stride: number;
}

/** The size of a type in bytes, or 0 if the debug information does not tell. */
export function sizeOf(type: DebugEntry | undefined, depth: number = DEEPEST_TYPE): number {
  if (!type || depth === 0) return 0;
  const size = type.number(DW_AT.byte_size);
  if (size !== undefined) return size;
  if (type.tag === DW_TAG.pointer_type) return type.unit.addressSize;
  const inner = sizeOf(type.reference(DW_AT.type), depth - 1);
  if (type.tag !== DW_TAG.array_type) return inner;
  return type.children.reduce((total, range) => total * lengthOf(range), inner);
}

export function shapeOf(declared: DebugEntry | undefined): Shape {
  const size = sizeOf(declared);
  // A typedef or a qualifier leads to the type that it stands for.
  let type = declared;
  for (let depth = 0; type && type.tag !== DW_TAG.pointer_type && depth < DEEPEST_TYPE; depth++) {
    if (type.tag === DW_TAG.structure_type || type.tag === DW_TAG.union_type)
      return { size, isAggregate: true, stride: 0 };
    if (type.tag === DW_TAG.array_type)
      return { size, isAggregate: true, stride: size && size / lengthOf(type.children[0]) };
    type = type.reference(DW_AT.type);
  }
  return { size, isAggregate: false, stride: 0 };
}

function lengthOf(range: DebugEntry | undefined): number {
  return range?.number(DW_AT.count) ?? (range?.number(DW_AT.upper_bound) ?? -1) + 1;
}
