// The private heaps: each one's free list, and the links from its directory to its tables.

import { NULL } from "../../../kernel/include/constants.ts";
import { hex } from "../../../kernel/include/hex.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { entryBase, linksUnder } from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Dump } from "../dump.ts";
import type { Extent, PagingLayout } from "../layout.ts";
import { entryHex, readEntry } from "../page-tables.ts";
import type { Range } from "../ranges.ts";
import { endOf } from "../ranges.ts";
import type { Row } from "../row.ts";
import type { AddressSpace, Inspection } from "./model.ts";
import type { Reader } from "./reader.ts";

/** Bits 1, 2 and 5 to 8 of a directory pointer. A real CPU will not load CR3 if one is set. */
const POINTER_RESERVED = 0x1e6;

export function readAddressSpaces(reader: Reader, layout: PagingLayout): AddressSpace[] {
  return reader.rows(layout.structs.vment, layout.areas.vmtab).flatMap((row, pid): AddressSpace[] => {
    const directory = row.unsigned("vdirectory");
    if (directory === NULL) return [];
    if (!isTable(layout, directory)) {
      reader.report(
        "page-table",
        row.address,
        `the directory of pid ${pid}, ${hex(directory)}, is not a page of the table reserve`,
      );
      return [];
    }
    const heap = { address: layout.privateHeap, length: row.unsigned("vpages") * PAGE_SIZE };
    return [{ pid, directory, ...heap, freeList: readRanges(reader, layout, row, pid, heap) }];
  });
}

function readRanges(reader: Reader, layout: PagingLayout, owner: Row, pid: Pid, heap: Range): Range[] {
  const ranges: Range[] = [];
  for (let link = owner, next = owner.unsigned("vfree"); next !== NULL; next = link.unsigned("vnext")) {
    if (!within(layout.areas.vmemblks, next)) {
      reader.report(
        "private-free-list",
        link.address,
        `the private free list of pid ${pid} links to ${hex(next)}, outside its table`,
      );
      break;
    }
    link = reader.row(layout.structs.vmemblk, next);
    const range = { address: link.unsigned("vaddress"), length: link.unsigned("vlength") };
    if (
      range.length === 0 ||
      range.address < endOf(ranges.at(-1) ?? { ...heap, length: 0 }) ||
      endOf(range) > endOf(heap)
    ) {
      reader.report(
        "private-free-list",
        next,
        `pid ${pid} has ${range.length} free bytes at ${hex(range.address)}, out of order or outside its heap`,
      );
      break;
    }
    ranges.push(range);
  }
  return ranges;
}

/** Whether the entries above the tables are sound, so that the tables can be trusted to be tables. */
export function checkLinks(reader: Reader, layout: PagingLayout, { pid, directory }: AddressSpace): boolean {
  const format = reader.dump.tableFormat;
  for (const { entryAddress, depth } of linksUnder(reader.ram, format, directory)) {
    const bits = readEntry(reader.dump, entryAddress);
    const isPointer = depth < format.tableDepth;
    const subject = `${isPointer ? "a directory pointer" : "the directory"} of pid ${pid}`;
    if (bits.high || !isTable(layout, entryBase(bits.entry))) {
      const target = bits.high
        ? entryHex(format, { ...bits, entry: entryBase(bits.entry) })
        : hex(entryBase(bits.entry));
      reader.report(
        "page-table",
        entryAddress,
        `${subject} points to ${target}, which is not a page ${format.levels[depth].name}`,
      );
      return false;
    }
    if (isPointer && bits.entry & POINTER_RESERVED)
      reader.report(
        "page-table",
        entryAddress,
        `${subject} is ${entryHex(format, bits)}, which has reserved bits set`,
      );
  }
  return true;
}

function isTable({ areas }: PagingLayout, address: number): boolean {
  return address % PAGE_SIZE === 0 && within(areas.pageTables, address);
}

function within({ address, size }: Extent, pointer: number): boolean {
  return pointer >= address && pointer < address + size;
}

/** The directory that a process runs on, or undefined if paging is off. */
export function directoryFor(dump: Dump, { paging }: Inspection, pid: Pid): number | undefined {
  const own = paging?.spaces.find((space) => space.pid === pid)?.directory;
  return own ?? dump.layout.paging?.areas.pageTables.address ?? dump.cr3;
}
