// The frame table, the private heaps and swap, each checked against the others.
import { NULL } from "../../../kernel/constants.ts";
import { hex } from "../../../kernel/hex.ts";
import {
  FR_FREE,
  FR_LOADING,
  FR_MAPPED,
  FR_TABLE,
  NONE,
  PTE_SAVED_DIRTY,
} from "../../../kernel/paging/layouts.ts";
import type { Pid } from "../../../kernel/types.ts";
import {
  entryBase,
  linksUnder,
  PTE_ACCESSED,
  PTE_DIRTY,
  PTE_PRESENT,
  UNMAPPED,
  walk,
} from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { TableFormat } from "../../../machine/table-format.ts";
import type { Extent, PagingLayout } from "../../dump/layout.ts";
import type { AddressSpace, Frame, Paging, Range } from "../inspection.ts";
import { entriesOf, entryHex, readEntry, swapSlotOf } from "../page-tables.ts";
import { endOf } from "../ranges.ts";
import type { Reader, Row } from "./reader.ts";

/** Bits 1, 2 and 5 to 8 of a directory pointer. A real CPU will not load CR3 if one is set. */
const POINTER_RESERVED = 0x1e6;

export class PagingReader {
  private readonly spaces = new Map<Pid, AddressSpace>();
  private readonly frames = new Map<number, Frame>();
  private readonly tableFrames = new Set<number>();
  private readonly swap = new Map<number, Paging["swap"][number]>();

  constructor(
    private readonly reader: Reader,
    private readonly layout: PagingLayout,
    private readonly format: TableFormat,
  ) {}

  read(): Paging {
    const { reader, layout } = this;
    const { areas, structs } = layout;
    for (const [pid, row] of reader.rows(structs.vment, areas.vmtab).entries()) this.readSpace(row, pid);
    // Under --unix, frames and slots belong to objects, and are read with them.
    if (reader.layout.unix)
      for (const { pid, directory } of this.spaces.values()) this.checkLinks(pid, directory);
    else this.readPages();

    const policy = reader.ram.i32(areas.currpolicy.address);
    return {
      policy: layout.policies[policy] ?? `policy ${policy}`,
      hand: reader.ram.u32(areas.clockhand.address),
      frameCount: areas.frames.size / PAGE_SIZE,
      frames: [...this.frames.values()],
      swapSlots: layout.swapSlots,
      swap: [...this.swap.values()].sort((a, b) => a.slot - b.slot),
      spaces: [...this.spaces.values()],
    };
  }

  private readPages(): void {
    const { reader, layout } = this;
    const { areas, structs } = layout;
    const frametab = reader.rows(structs.frament, areas.frametab);
    for (const [frame, row] of frametab.entries()) this.readFrame(row, frame);
    for (const space of this.spaces.values()) this.checkTables(space);
    this.checkBitmap(
      areas.frameBitmap,
      frametab.length,
      new Set([...this.frames.keys(), ...this.tableFrames]),
      "frame",
    );
    // Slots that belong to backing stores are not handed out one by one.
    if (this.tableFrames.size === 0)
      this.checkBitmap(areas.swapBitmap, layout.swapSlots, new Set(this.swap.keys()), "swap slot");
  }

  private readSpace(row: Row, pid: Pid): void {
    const directory = row.unsigned("vdirectory");
    if (directory === NULL) return;
    if (!this.isTable(directory)) {
      this.reader.report(
        "page-table",
        row.address,
        `the directory of pid ${pid}, ${hex(directory)}, is not a page of the table reserve`,
      );
      return;
    }
    const heap = { address: this.layout.privateHeap, length: row.unsigned("vpages") * PAGE_SIZE };
    this.spaces.set(pid, { pid, directory, ...heap, freeList: this.readRanges(row, pid, heap) });
  }

  private readRanges(owner: Row, pid: Pid, heap: Range): Range[] {
    const { reader, layout } = this;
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

  private readFrame(row: Row, frame: number): void {
    const { reader } = this;
    const state = row.signed("frstate");
    if (state === FR_TABLE && this.layout.course) this.tableFrames.add(frame);
    if (state === FR_FREE || this.tableFrames.has(frame)) return;
    const [pid, page, slot] = [row.signed("frpid"), row.unsigned("frpage"), row.signed("frslot")];
    const address = this.layout.areas.frames.address + frame * PAGE_SIZE;
    const directory = this.spaces.get(pid)?.directory;
    const entryAddress = directory === undefined ? UNMAPPED : walk(reader.ram, this.format, directory, page);
    const entry = entryAddress === UNMAPPED ? 0 : reader.ram.u32(entryAddress);
    const isMapped = (entry & PTE_PRESENT) !== 0 && entryBase(entry) === address;

    if (state !== FR_MAPPED && state !== FR_LOADING)
      reader.report("frame-table", row.address, `frame ${frame} has the impossible state ${state}`);
    else if (directory === undefined)
      reader.report(
        "frame-table",
        row.address,
        `frame ${frame} belongs to pid ${pid}, which has no private heap`,
      );
    else if (state === FR_MAPPED && !isMapped)
      reader.report(
        "frame-table",
        row.address,
        `frame ${frame} is said to hold page ${hex(page)} of pid ${pid}, but that page's entry is ${hex(entry)}`,
      );
    if (slot !== NONE) this.claimSlot(slot, pid, page, row.address);

    const bit = (mask: number): boolean => isMapped && (entry & mask) !== 0;
    this.frames.set(frame, {
      frame,
      address,
      state: state === FR_LOADING ? "loading" : "mapped",
      pid,
      page,
      use: bit(PTE_ACCESSED),
      modify: bit(PTE_DIRTY),
      savedDirty: bit(PTE_SAVED_DIRTY),
      slot: slot === NONE ? null : slot,
    });
  }

  /** Whether the entries above the tables are sound, so that the tables can be trusted to be tables. */
  private checkLinks(pid: Pid, directory: number): boolean {
    const { reader, format } = this;
    for (const { entryAddress, depth } of linksUnder(reader.ram, format, directory)) {
      const bits = readEntry({ ram: reader.ram, tableFormat: format }, entryAddress);
      const isPointer = depth < format.tableDepth;
      const subject = `${isPointer ? "a directory pointer" : "the directory"} of pid ${pid}`;
      if (bits.high || !this.isTable(entryBase(bits.entry))) {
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

  private checkTables({ pid, directory, ...heap }: AddressSpace): void {
    const { reader, layout, format } = this;
    if (!this.checkLinks(pid, directory)) return;
    const entries = entriesOf({ ram: reader.ram, tableFormat: format }, directory, layout.privateHeap);
    for (const { page, address, entry, high } of entries) {
      const slot = swapSlotOf(entry);
      const frame = this.frames.get((entryBase(entry) - layout.areas.frames.address) / PAGE_SIZE);
      const subject = `the entry for page ${hex(page)} of pid ${pid}`;
      if (address === walk(reader.ram, this.format, layout.areas.pageTables.address, page)) continue;
      if (high)
        reader.report(
          "page-table",
          address,
          `${subject} is ${entryHex(format, { entry, high })}, whose high half should be 0`,
        );
      else if (page >= endOf(heap) && !layout.course)
        reader.report("page-table", address, `${subject} is in use, but lies beyond its heap`);
      else if (slot !== undefined) this.claimSlot(slot, pid, page, address);
      else if (!(entry & PTE_PRESENT) || frame?.pid !== pid || frame.page !== page)
        reader.report(
          "page-table",
          address,
          `${subject} is ${hex(entry)}, but the frame table does not give that frame to it`,
        );
    }
  }

  private claimSlot(slot: number, pid: Pid, page: number, claimant: number): void {
    const other = this.swap.get(slot);
    if (slot < 0 || slot >= this.layout.swapSlots)
      this.reader.report(
        "swap-slot",
        claimant,
        `page ${hex(page)} of pid ${pid} names slot ${slot}, which swap does not have`,
      );
    else if (other && (other.pid !== pid || other.page !== page))
      this.reader.report(
        "swap-slot",
        claimant,
        `slot ${slot} belongs to page ${hex(page)} of pid ${pid}, and to page ${hex(other.page)} of pid ${other.pid}`,
      );
    else this.swap.set(slot, { slot, pid, page });
  }

  private checkBitmap(bitmap: Extent, length: number, inUse: ReadonlySet<number>, noun: string): void {
    const bits = bitmap.address + this.layout.structs.bitmap.fields.bits.offset;
    for (let index = 0; index < length; index++) {
      const taken = (this.reader.ram.u8(bits + (index >>> 3)) & (1 << (index & 7))) !== 0;
      if (taken !== inUse.has(index))
        this.reader.report(
          "bitmap",
          bits + (index >>> 3),
          `${noun} ${index} is marked ${taken ? "taken, but no page has it" : "free, but a page has it"}`,
        );
    }
  }

  private isTable(address: number): boolean {
    return address % PAGE_SIZE === 0 && within(this.layout.areas.pageTables, address);
  }
}

function within({ address, size }: Extent, pointer: number): boolean {
  return pointer >= address && pointer < address + size;
}
