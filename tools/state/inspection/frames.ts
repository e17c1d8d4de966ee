// Xinu's frame table, page tables and swap, each checked against the others.

import { hex } from "../../../kernel/include/hex.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import {
  FR_FREE,
  FR_LOADING,
  FR_MAPPED,
  FR_TABLE,
  NONE,
  PTE_SAVED_DIRTY,
} from "../../../kernel/paging/layouts.ts";
import {
  entryBase,
  PTE_ACCESSED,
  PTE_DIRTY,
  PTE_PRESENT,
  UNMAPPED,
  walk,
} from "../../../machine/page-table.ts";
import type { TableFormat } from "../../../machine/table-format.ts";
import { FrameTable } from "../frames.ts";
import type { Extent, PagingLayout } from "../layout.ts";
import { entriesOf, entryHex, swapSlotOf } from "../page-tables.ts";
import { endOf } from "../ranges.ts";
import type { Row } from "../row.ts";
import type { AddressSpace, Frame, Paging } from "./model.ts";
import type { Reader } from "./reader.ts";
import { checkLinks } from "./spaces.ts";

export class FrameReader {
  private readonly format: TableFormat;
  private readonly table: FrameTable;
  private readonly spaces: ReadonlyMap<Pid, AddressSpace>;
  private readonly frames = new Map<number, Frame>();
  private readonly tableFrames = new Set<number>();
  private readonly swap = new Map<number, Paging["swap"][number]>();

  constructor(
    private readonly reader: Reader,
    private readonly layout: PagingLayout,
    spaces: readonly AddressSpace[],
  ) {
    this.format = reader.dump.tableFormat;
    this.table = new FrameTable(reader.dump, layout);
    this.spaces = new Map(spaces.map((space) => [space.pid, space]));
  }

  read(): Pick<Paging, "frames" | "swap"> {
    const { layout, table } = this;
    const { areas } = layout;
    for (let frame = 0; frame < table.count; frame++) this.readFrame(table.row(frame), frame);
    for (const space of this.spaces.values()) this.checkTables(space);
    const taken = new Set([...this.frames.keys(), ...this.tableFrames]);
    this.checkBitmap(areas.frameBitmap, table.count, taken, "frame");
    // Slots that belong to backing stores are not handed out one by one.
    if (this.tableFrames.size === 0)
      this.checkBitmap(areas.swapBitmap, layout.swapSlots, new Set(this.swap.keys()), "swap slot");
    return {
      frames: [...this.frames.values()],
      swap: [...this.swap.values()].sort((a, b) => a.slot - b.slot),
    };
  }

  private readFrame(row: Row, frame: number): void {
    const { reader, table } = this;
    const state = row.signed("frstate");
    if (state === FR_TABLE && this.layout.course) this.tableFrames.add(frame);
    if (state === FR_FREE || this.tableFrames.has(frame)) return;
    const [pid, page, slot] = [table.ownerOf(frame), table.pageOf(frame), row.signed("frslot")];
    const address = table.addressOf(frame);
    const directory = this.spaces.get(pid)?.directory;
    const entryAddress = directory === undefined ? UNMAPPED : table.entryFor(pid, frame);
    const entry = entryAddress === UNMAPPED ? 0 : reader.ram.u32(entryAddress);
    const isMapped = (entry & PTE_PRESENT) !== 0 && entryBase(entry) === address;

    const report = (fault: string): void =>
      reader.report("frame-table", row.address, `frame ${frame} ${fault}`);
    if (state !== FR_MAPPED && state !== FR_LOADING) report(`has the impossible state ${state}`);
    else if (directory === undefined) report(`belongs to pid ${pid}, which has no private heap`);
    else if (state === FR_MAPPED && !isMapped)
      report(`is said to hold page ${hex(page)} of pid ${pid}, but that page's entry is ${hex(entry)}`);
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

  private checkTables(space: AddressSpace): void {
    const { pid, directory } = space;
    const { reader, layout, format } = this;
    if (!checkLinks(reader, layout, space)) return;
    const entries = entriesOf(reader.dump, directory, layout.privateHeap);
    for (const { page, address, entry, high } of entries) {
      const slot = swapSlotOf(entry);
      const frame = this.frames.get(this.table.frameAt(entryBase(entry)));
      const report = (fault: string): void =>
        reader.report("page-table", address, `the entry for page ${hex(page)} of pid ${pid} ${fault}`);
      // A table that the process shares with the kernel is not its own to check.
      if (address === walk(reader.ram, format, layout.areas.pageTables.address, page)) continue;
      if (high) report(`is ${entryHex(format, { entry, high })}, whose high half should be 0`);
      else if (page >= endOf(space) && !layout.course) report("is in use, but lies beyond its heap");
      else if (slot !== undefined) this.claimSlot(slot, pid, page, address);
      else if (!(entry & PTE_PRESENT) || frame?.pid !== pid || frame.page !== page)
        report(`is ${hex(entry)}, but the frame table does not give that frame to it`);
    }
  }

  private claimSlot(slot: number, pid: Pid, page: number, claimant: number): void {
    const other = this.swap.get(slot);
    const report = (message: string): void => this.reader.report("swap-slot", claimant, message);
    const name = `page ${hex(page)} of pid ${pid}`;
    if (slot < 0 || slot >= this.layout.swapSlots)
      report(`${name} names slot ${slot}, which swap does not have`);
    else if (other && (other.pid !== pid || other.page !== page))
      report(`slot ${slot} belongs to ${name}, and to page ${hex(other.page)} of pid ${other.pid}`);
    else this.swap.set(slot, { slot, pid, page });
  }

  private checkBitmap(bitmap: Extent, length: number, inUse: ReadonlySet<number>, noun: string): void {
    const bits = bitmap.address + this.layout.structs.bitmap.fields.bits.offset;
    for (let index = 0; index < length; index++) {
      const taken = (this.reader.ram.u8(bits + (index >>> 3)) & (1 << (index & 7))) !== 0;
      if (taken === inUse.has(index)) continue;
      const fault = taken ? "taken, but no page has it" : "free, but a page has it";
      this.reader.report("bitmap", bits + (index >>> 3), `${noun} ${index} is marked ${fault}`);
    }
  }
}
