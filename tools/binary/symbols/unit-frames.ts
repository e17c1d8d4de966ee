import { DW_AT } from "./dwarf/constants.ts";
import type { DebugEntry } from "./dwarf/debug-entry.ts";
import type { DebugUnit } from "./dwarf/debug-unit.ts";
import { LineTable } from "./dwarf/line-table.ts";
import { type AddressRange, covers, readRanges } from "./dwarf/ranges.ts";
import { entryWith, readFunctions, type Scope, scopeHolding, scopesAt } from "./scopes.ts";
import type { SourceFrame } from "./source-frame.ts";
import { unlessDamaged } from "./unless-damaged.ts";

/** A file's number in the unit's line table, and a line, which is 0 where the compiler gave none. */
interface Place {
  file: number | undefined;
  line: number;
}

/** How many rows of the line table to go back in search of a real line. */
const MOST_ROWS_BACK = 256;

/** Answers for the addresses of one compilation unit, which is read when one of them is asked for. */
export class UnitFrames {
  /** Undefined if the unit does not say where its code is; empty once it has proved damaged. */
  private ranges: AddressRange[] | undefined;
  private functions: Scope[] | undefined;
  private lines: LineTable | undefined;

  constructor(readonly unit: DebugUnit) {
    this.ranges = unlessDamaged(() => readRanges(unit.root));
  }

  /** The frames at an address, innermost first, or undefined if this unit knows nothing of it. */
  frames(address: number): SourceFrame[] | undefined {
    const functions = this.functionsAround(address);
    if (!functions) return undefined;
    this.lines ??= unlessDamaged(() => new LineTable(this.unit));
    const { lines } = this;
    if (lines) return unlessDamaged(() => this.describe(functions, lines, address));
    this.ranges = [];
    return undefined;
  }

  /** The entry of the function that holds an address. */
  functionAt(address: number): DebugEntry | undefined {
    return scopeHolding(this.functionsAround(address) ?? [], address)?.entry;
  }

  private functionsAround(address: number): Scope[] | undefined {
    if (this.ranges && !covers(this.ranges, address)) return undefined;
    this.functions ??= unlessDamaged(() => readFunctions(this.unit.tree()));
    if (!this.functions) this.ranges = [];
    return this.functions;
  }

  private describe(
    functions: readonly Scope[],
    lines: LineTable,
    address: number,
  ): SourceFrame[] | undefined {
    const chain = scopesAt(functions, address);
    const row = lines.rowAt(address);
    const directory = this.unit.root.string(DW_AT.comp_dir);
    const frame = (scope: Scope | undefined, place: Place | undefined): SourceFrame => ({
      function: scope && entryWith(scope.entry, DW_AT.name)?.string(DW_AT.name),
      file: place?.file === undefined ? undefined : lines.files[place.file],
      line: place?.line || undefined,
      directory,
    });
    if (chain.length === 0) return row && [frame(undefined, row)];

    const frames = chain.map((scope, depth) => {
      const place = placeOf(chain.at(depth + 1), row);
      if (place?.line !== 0) return frame(scope, place);
      return frame(scope, earlierPlace(lines, scope, address) ?? declaration(scope));
    });
    return frames.reverse();
  }
}

/** Where a scope has got to: the inlined call that it is in, or else the line table's row. */
function placeOf(inlined: Scope | undefined, row: Place | undefined): Place | undefined {
  const call = inlined?.entry;
  return call ? { file: call.number(DW_AT.call_file), line: call.number(DW_AT.call_line) ?? 0 } : row;
}

/**
 * Clang gives line 0 to code that it merged or moved. This finds the nearest earlier line of the same
 * scope, which is not the nearest earlier row if that one came from an inlined function.
 */
function earlierPlace(lines: LineTable, scope: Scope, address: number): Place | undefined {
  let row = lines.rowAt(address);
  for (let count = 0; row && count < MOST_ROWS_BACK; count++) {
    const place = placeOf(scopeHolding(scope.inlined, row.address), row);
    if (place?.line && covers(scope.ranges, row.address)) return place;
    row = lines.rowAt(row.address - 1);
  }
  return undefined;
}

function declaration(scope: Scope): Place {
  const entry = entryWith(scope.entry, DW_AT.decl_file);
  return {
    // Another unit numbers its files differently.
    file: entry?.unit === scope.entry.unit ? entry.number(DW_AT.decl_file) : undefined,
    line: entryWith(scope.entry, DW_AT.decl_line)?.number(DW_AT.decl_line) ?? 0,
  };
}
