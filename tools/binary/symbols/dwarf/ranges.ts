import { DW_AT } from "./constants.ts";
import type { DebugEntry } from "./debug-entry.ts";
import { damaged } from "./debug-sections.ts";
import type { DebugUnit } from "./debug-unit.ts";

/** The addresses from `start` up to, but not including, `end`. */
export interface AddressRange {
  start: number;
  end: number;
}

const DW_RLE = {
  end_of_list: 0,
  base_addressx: 1,
  startx_endx: 2,
  startx_length: 3,
  offset_pair: 4,
  base_address: 5,
  start_end: 6,
  start_length: 7,
} as const;

export function covers(ranges: readonly AddressRange[], address: number): boolean {
  return ranges.some(({ start, end }) => start <= address && address < end);
}

/**
 * A linker that discards a function keeps its debug information, with 0, 1, -1 or -2 as the address.
 * A long one would otherwise seem to overlap code that is loaded low in memory.
 */
export function isTombstone(address: number, addressSize: number): boolean {
  return address <= 1 || address >= 256 ** addressSize - 2;
}

/** Where an entry's code is, without what the linker discarded; undefined if it does not say. */
export function readRanges(entry: DebugEntry): AddressRange[] | undefined {
  return statedRanges(entry)?.filter(({ start }) => !isTombstone(start, entry.unit.addressSize));
}

function statedRanges(entry: DebugEntry): AddressRange[] | undefined {
  const { unit } = entry;
  const list = entry.attributes.get(DW_AT.ranges);
  if (list?.kind === "constant") return (unit.version < 5 ? readPairs : readList)(unit, list.value);
  if (list?.kind === "listIndex") {
    const table = unit.tableBase(DW_AT.rnglists_base);
    const slot = unit.sections.reader("rnglists", table + list.value * unit.offsetSize);
    return readList(unit, table + slot.unsigned(unit.offsetSize));
  }
  const start = entry.address(DW_AT.low_pc);
  if (start === undefined || !entry.attributes.has(DW_AT.high_pc)) return undefined;
  // From DWARF 4 on, the end may be given as a length.
  return [{ start, end: entry.address(DW_AT.high_pc) ?? start + (entry.number(DW_AT.high_pc) ?? 0) }];
}

/** A list in .debug_ranges, of DWARF 2 to 4. */
function readPairs(unit: DebugUnit, offset: number): AddressRange[] {
  const reader = unit.sections.reader("ranges", offset);
  const newBaseMark = 256 ** unit.addressSize - 1;
  const ranges: AddressRange[] = [];
  let base = unit.root.address(DW_AT.low_pc) ?? 0;
  for (;;) {
    unit.sections.spend();
    const start = reader.unsigned(unit.addressSize);
    const end = reader.unsigned(unit.addressSize);
    if (start === 0 && end === 0) return ranges;
    if (start === newBaseMark) base = end;
    else ranges.push({ start: base + start, end: base + end });
  }
}

/** A list in .debug_rnglists, of DWARF 5. */
function readList(unit: DebugUnit, offset: number): AddressRange[] {
  const reader = unit.sections.reader("rnglists", offset);
  const direct = (): number => reader.unsigned(unit.addressSize);
  const indexed = (): number => unit.indexedAddress(reader.uleb128());
  const withLength = (start: number): AddressRange => ({ start, end: start + reader.uleb128() });
  const ranges: AddressRange[] = [];
  let base = unit.root.address(DW_AT.low_pc) ?? 0;
  for (let kind = reader.u8(); kind !== DW_RLE.end_of_list; kind = reader.u8()) {
    unit.sections.spend();
    if (kind === DW_RLE.base_addressx) base = indexed();
    else if (kind === DW_RLE.base_address) base = direct();
    else if (kind === DW_RLE.startx_endx) ranges.push({ start: indexed(), end: indexed() });
    else if (kind === DW_RLE.start_end) ranges.push({ start: direct(), end: direct() });
    else if (kind === DW_RLE.startx_length) ranges.push(withLength(indexed()));
    else if (kind === DW_RLE.start_length) ranges.push(withLength(direct()));
    else if (kind === DW_RLE.offset_pair) {
      ranges.push({ start: base + reader.uleb128(), end: base + reader.uleb128() });
    } else throw damaged(`a range list has an entry of unknown kind ${kind}`);
  }
  return ranges;
}
