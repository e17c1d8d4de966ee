// Where the debug information says that variables lie.
import { ByteReader } from "../elf/byte-reader.ts";
import { DW_AT, DW_TAG } from "./dwarf/constants.ts";
import type { DebugEntry } from "./dwarf/debug-entry.ts";
import type { DebugUnit } from "./dwarf/debug-unit.ts";
import { type AddressRange, readRanges } from "./dwarf/ranges.ts";
import { type Shape, shapeOf } from "./dwarf/types.ts";
import { entryWith } from "./scopes.ts";

const DW_OP = {
  addr: 0x03,
  reg5: 0x55,
  breg4: 0x74,
  breg5: 0x75,
  fbreg: 0x91,
  call_frame_cfa: 0x9c,
  addrx: 0xa1,
} as const;
/** The caller's stack pointer is above the return address and the saved EBP. */
const CFA_ABOVE_EBP = 8;

/** A local variable or a parameter that has a fixed place in its function's frame. */
export interface Local extends Shape {
  readonly name: string;
  readonly line: number | undefined;
  readonly start: number;
  /** What `start` is from. The caller's stack pointer less 8 is the same as EBP, unless the function aligns its stack. */
  readonly base: "ebp" | "esp" | "caller";
  /** The code that can name it, unless that is the whole function. */
  readonly scope: readonly AddressRange[] | undefined;
}

export interface Locals {
  readonly variables: readonly Local[];
  readonly isOptimised: boolean;
  readonly isByGcc: boolean;
}

export function readLocals(subprogram: DebugEntry): Locals {
  const producer = subprogram.unit.root.string(DW_AT.producer) ?? "";
  const isByGcc = producer.startsWith("GNU C");
  // gcc records its flags. clang lists a function's calls only when it optimises.
  let isOptimised = isByGcc
    ? /.* -O(\S*)/.exec(` -O0 ${producer}`)?.[1] !== "0"
    : [DW_AT.call_all_calls, DW_AT.GNU_all_call_sites].some((flag) => subprogram.attributes.has(flag));
  const frameBase = expressionOf(subprogram, DW_AT.frame_base)?.u8();
  const variables: Local[] = [];
  const pending = subprogram.children.map((entry) => ({ entry, scope: undefined as Local["scope"] }));
  for (const { entry, scope } of pending) {
    // gcc gathers what a nested function uses into one hidden struct, so a pointer to one variable reaches others.
    if (entry.tag === DW_TAG.subprogram && !entry.attributes.has(DW_AT.declaration))
      return { variables: [], isOptimised, isByGcc };
    if (entry.tag === DW_TAG.lexical_block || entry.tag === DW_TAG.inlined_subroutine) {
      const inner = readRanges(entry) ?? scope;
      for (const child of entry.children) pending.push({ entry: child, scope: inner });
    } else if (entry.tag === DW_TAG.variable || entry.tag === DW_TAG.formal_parameter) {
      // A variable that moves about shows that a pragma or an attribute has turned the optimiser on.
      isOptimised ||= (entry.attributes.get(DW_AT.location)?.kind ?? "block") !== "block";
      const place = placeInFrame(entry, frameBase);
      const shape = place && shapeOfVariable(entry);
      const name = entryWith(entry, DW_AT.name)?.string(DW_AT.name);
      const line = entryWith(entry, DW_AT.decl_line)?.number(DW_AT.decl_line);
      if (place && shape && shape.size > 0 && name) variables.push({ name, line, scope, ...place, ...shape });
    }
  }
  return { variables, isOptimised, isByGcc };
}

/** The global and static variables of a unit, by address. */
export function readStatics(unit: DebugUnit): Map<number, Shape> {
  const statics = new Map<number, Shape>();
  const pending = [unit.tree()];
  for (const entry of pending) {
    for (const child of entry.children) pending.push(child);
    const location = entry.tag === DW_TAG.variable ? expressionOf(entry, DW_AT.location) : undefined;
    const operation = location?.u8();
    if (location && operation === DW_OP.addr) statics.set(location.u32(), shapeOfVariable(entry));
    if (location && operation === DW_OP.addrx)
      statics.set(unit.indexedAddress(location.uleb128()), shapeOfVariable(entry));
  }
  return statics;
}

function shapeOfVariable(entry: DebugEntry): Shape {
  return shapeOf(entryWith(entry, DW_AT.type)?.reference(DW_AT.type));
}

function placeInFrame(
  entry: DebugEntry,
  frameBase: number | undefined,
): Pick<Local, "start" | "base"> | undefined {
  const location = expressionOf(entry, DW_AT.location);
  const operation = location?.u8();
  if (!location || (operation !== DW_OP.fbreg && operation !== DW_OP.breg4 && operation !== DW_OP.breg5))
    return undefined;
  const offset = location.sleb128();
  if (!location.atEnd) return undefined;
  if (operation === DW_OP.breg4) return { start: offset, base: "esp" };
  if (operation === DW_OP.breg5 || frameBase === DW_OP.reg5) return { start: offset, base: "ebp" };
  return frameBase === DW_OP.call_frame_cfa ? { start: offset + CFA_ABOVE_EBP, base: "caller" } : undefined;
}

function expressionOf(entry: DebugEntry, attribute: number): ByteReader | undefined {
  const found = entry.attributes.get(attribute);
  return found?.kind === "block" && found.value.length > 0
    ? new ByteReader(found.value, "a location")
    : undefined;
}
