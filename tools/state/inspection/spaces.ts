// The private heaps: each one's free list, and the links from its directory to its tables.

import { NULL } from "../../../kernel/include/constants.ts";
import { hex } from "../../../kernel/include/hex.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { entryBase, linksUnder } from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Extent, PagingLayout } from "../layout.ts";
import { entryHex, readEntry } from "../page-tables.ts";
import type { Range } from "../ranges.ts";
import { endOf } from "../ranges.ts";
import type { Row } from "../row.ts";
import type { AddressSpace } from "./model.ts";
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
  const stop = (at: number, message: string): Range[] => {
    reader.report("private-free-list", at, message);
    return ranges;
  };
  let reached = heap.address;
  for (let link = owner, next = owner.unsigned("vfree"); next !== NULL; next = link.unsigned("vnext")) {
    if (!within(layout.areas.vmemblks, next))
      return stop(
        link.address,
        `the private free list of pid ${pid} links to ${hex(next)}, outside its table`,
      );
    link = reader.row(layout.structs.vmemblk, next);
    const [address, length] = [link.unsigned("vaddress"), link.unsigned("vlength")];
    if (length === 0 || address < reached || address + length > endOf(heap))
      return stop(
        next,
        `pid ${pid} has ${length} free bytes at ${hex(address)}, out of order or outside its heap`,
      );
    ranges.push({ address, length });
    reached = address + length;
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
    const report = (fault: string): void => reader.report("page-table", entryAddress, `${subject} ${fault}`);
    const table = entryBase(bits.entry);
    if (bits.high || !isTable(layout, table)) {
      const target = bits.high ? entryHex(format, { ...bits, entry: table }) : hex(table);
      report(`points to ${target}, which is not a page ${format.levels[depth].name}`);
      return false;
    }
    if (isPointer && bits.entry & POINTER_RESERVED)
      report(`is ${entryHex(format, bits)}, which has reserved bits set`);
  }
  return true;
}

function isTable({ areas }: PagingLayout, address: number): boolean {
  return address % PAGE_SIZE === 0 && within(areas.pageTables, address);
}

function within({ address, size }: Extent, pointer: number): boolean {
  return pointer >= address && pointer < address + size;
}
