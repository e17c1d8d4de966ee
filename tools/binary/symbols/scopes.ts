import { DW_AT, DW_TAG } from "./dwarf/constants.ts";
import type { DebugEntry } from "./dwarf/debug-entry.ts";
import { type AddressRange, covers, readRanges } from "./dwarf/ranges.ts";

/** The code of a function, or of one inlined call. */
export interface Scope {
  entry: DebugEntry;
  ranges: AddressRange[];
  inlined: Scope[];
}

/** Real chains have three links at most: a clone, its abstract function, and a declaration. */
const MOST_ORIGIN_LINKS = 8;

/** The functions under a unit's root, each with the calls inlined into it. */
export function readFunctions(root: DebugEntry): Scope[] {
  const functions: Scope[] = [];
  // A work list, not recursion: a damaged file can nest as deeply as it likes.
  const pending: { entry: DebugEntry; enclosing?: Scope }[] = [{ entry: root }];
  for (const { entry, enclosing } of pending) {
    let scope = enclosing;
    if (entry.tag === DW_TAG.subprogram || entry.tag === DW_TAG.inlined_subroutine) {
      scope = { entry, ranges: readRanges(entry) ?? [], inlined: [] };
      (entry.tag === DW_TAG.subprogram ? functions : enclosing?.inlined)?.push(scope);
    }
    for (const child of entry.children) pending.push({ entry: child, enclosing: scope });
  }
  return functions;
}

export function scopeHolding(scopes: readonly Scope[], address: number): Scope | undefined {
  return scopes.find((scope) => covers(scope.ranges, address));
}

/** The function that holds an address, then each inlined call that does, outermost first. */
export function scopesAt(functions: readonly Scope[], address: number): Scope[] {
  const chain: Scope[] = [];
  for (let scope = scopeHolding(functions, address); scope; scope = scopeHolding(scope.inlined, address)) {
    chain.push(scope);
  }
  return chain;
}

/** The entry that has an attribute: the given one, or the one of which that is an instance. */
export function entryWith(instance: DebugEntry, attribute: number): DebugEntry | undefined {
  let entry: DebugEntry | undefined = instance;
  for (let links = 0; entry && links < MOST_ORIGIN_LINKS; links++) {
    if (entry.attributes.has(attribute)) return entry;
    entry = entry.reference(DW_AT.abstract_origin) ?? entry.reference(DW_AT.specification);
  }
  return undefined;
}
