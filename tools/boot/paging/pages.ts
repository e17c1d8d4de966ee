// Follows each page of a booted kernel into its frame and out again.
//
// Students fill in an entry one field at a time, and in any order, so a mapping counts only from when the handler of
// its fault returns, or the MMU first uses it. What a handler reaches by any other mapping, it reaches for itself.

import { WORD } from "../../../kernel/include/layouts.ts";
import { Unseen } from "../../../machine/mmu-observer.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import {
  entryBase,
  indexAt,
  PTE_ACCESSED,
  PTE_DIRTY,
  PTE_PRESENT,
  TABLE_SPAN,
} from "../../../machine/page-table.ts";
import type { PhysicalAddress } from "../../../machine/ram.ts";
import { PAGE_OFFSET, PAGE_SHIFT, PAGE_SIZE } from "../../../machine/ram.ts";
import { TWO_LEVEL } from "../../../machine/table-format.ts";
import type { BootedKernel } from "../target.ts";
import type { TableListener } from "./live-tables.ts";
import { LEADS, LiveTables } from "./live-tables.ts";
import type { PageFaults } from "./page-faults.ts";
import type { Reporter } from "./paging-watch.ts";
import type { Placement } from "./records.ts";
import { entryOf, Frame, Page, type Space, type Table } from "./records.ts";
import { StaleTlb } from "./stale-tlb.ts";

/** Told by `Pages`, in the order of a page's life. */
export interface PageListener {
  /** Paging has been turned on for the first time. */
  began(): void;
  /** The page has been given its frame, whose record still says what was done to prepare it. */
  placed(page: Page, place: Placement, isAfterFault: boolean): void;
  /** A process is using it, outside any page fault. */
  used(page: Page, address: VirtualAddress, write: boolean): Unseen;
  /** The kernel is about to write to its frame directly, for the first time since it was placed. */
  overwriting(page: Page): void;
  /** The kernel has read it, or the frame that it has just left, as if to copy it. */
  copied(page: Page): void;
  /** It is about to lose its frame. It has an `eviction` if it is expected back. */
  leaving(page: Page): void;
  /** The kernel is about to access memory at its own address. */
  reached(address: PhysicalAddress, write: boolean): Unseen;
  /** The handler of a page fault has returned. */
  handled(): void;
  /** It may have been freed, along with others. */
  doubted(page: Page): void;
  /** What it held no longer matters. */
  discarded(page: Page): void;
}

export class Pages implements TableListener {
  readonly tables: LiveTables;
  readonly counts = { evictions: 0, writebacks: 0, swapReads: 0, framesInUse: 0 };
  private readonly frames = new Map<PhysicalAddress, Frame>();
  private readonly listeners: Partial<PageListener>[] = [];
  readonly stale: StaleTlb | undefined;

  constructor(
    private readonly target: BootedKernel,
    private readonly faults: PageFaults,
    report: Reporter | undefined,
  ) {
    this.tables = new LiveTables(target, this);
    this.stale = report && new StaleTlb(target, faults, report);
  }

  listen(listener: Partial<PageListener>): void {
    this.listeners.push(listener);
  }

  frameAt(address: PhysicalAddress): Frame {
    const known = this.frames.get(address);
    if (known) return known;
    const frame = new Frame(address);
    this.frames.set(address, frame);
    return frame;
  }

  /** Starts afresh to note what the kernel does to a frame. */
  rewatch(frame: Frame): void {
    frame.reset();
    this.target.machine.mmu.shortcuts.forget(frame.address >>> PAGE_SHIFT);
  }

  flushed(): void {
    const hadBegun = this.tables.first !== undefined;
    this.tables.follow();
    if (this.tables.first && !hadBegun) for (const listener of this.listeners) listener.began?.();
    this.stale?.flushed();
  }

  invalidated(address: VirtualAddress): void {
    this.stale?.invalidated(address, (page) => this.tables.current?.pages.has(page) === true);
  }

  translated(address: VirtualAddress, write: boolean, entry: number, isCached: boolean): Unseen {
    const frame = entryBase(entry);
    if (frame >= this.target.ram.size) return Unseen.All;
    const ofTlb = this.stale?.translated(address, write, entry, isCached) ?? Unseen.All;
    const ofTable = this.tables.has(frame) ? Unseen.Reads : Unseen.All;
    const ofUse =
      frame === entryBase(address)
        ? this.reachDirectly(frame, address, write)
        : this.reachByPage(frame, address, write, isCached);
    return Math.min(ofTlb, ofTable, ofUse);
  }

  /** Call it as the handler of a page fault returns. */
  resolved(address: VirtualAddress): void {
    const entry = this.target.machine.mmu.entryInTables(address);
    const frame = entryBase(entry);
    if (
      entry & PTE_PRESENT &&
      frame !== entryBase(address) &&
      frame < this.target.ram.size &&
      !this.residentAt(address)
    )
      this.place(address, frame, true);
    for (const listener of this.listeners) listener.handled?.();
  }

  entryStored(table: Table, index: number, before: number): void {
    const { target } = this;
    const page = table.pages[index];
    const now = target.ram.i32(table.address + index * WORD);
    for (const { space, base } of table.links) {
      const address = base + index * PAGE_SIZE;
      if (space === this.tables.current && now !== before) this.stale?.changed(address);
      const absent = page ? undefined : space.pages.get(address);
      if (absent && !this.isEvicting(absent)) this.discard(absent);
    }
    if (page && (before ^ now) & LEADS) this.remove(page, before);
    else if (page?.place && before & ~now & (PTE_ACCESSED | PTE_DIRTY)) {
      page.place.wasCleaned ||= (before & ~now & PTE_DIRTY) !== 0;
      target.on.spared?.(
        page.place.frame.address >>> PAGE_SHIFT,
        before & ~now & PTE_ACCESSED ? "use" : "modify",
      );
    }
  }

  directoryChanged(space: Space, base: VirtualAddress, old: Table | undefined, wasAbsent: boolean): void {
    // A table that has only just been put in has nothing in the TLB, and one for paged memory has only its pages.
    const isPaged = base >= this.target.memory.privateStart;
    const { stale } = this;
    if (stale && space === this.tables.current && !wasAbsent) {
      const pages =
        (old ?? space.tables[base / TABLE_SPAN])?.pages.filter((page) => page !== undefined) ?? [];
      if (isPaged) for (const { address } of pages) stale.changed(address);
      else for (let address = base; address < base + TABLE_SPAN; address += PAGE_SIZE) stale.changed(address);
    }
    if (!old || old.links.length > 0) return;
    for (const page of old.pages)
      if (page?.place) this.remove(page, this.target.ram.i32(entryOf(page.place)));
    if (!this.faults.isOpen)
      for (const page of space.pages.values())
        if (page.address >= base && page.address < base + TABLE_SPAN && !this.isEvicting(page))
          for (const listener of this.listeners) listener.doubted?.(page);
  }

  dropping(space: Space): void {
    for (const page of space.pages.values()) {
      page.eviction = undefined;
      if (page.place) this.vacate(page, page.place);
      this.discard(page);
    }
  }

  discard(page: Page): void {
    page.eviction = undefined;
    for (const listener of this.listeners) listener.discarded?.(page);
  }

  private residentAt(address: VirtualAddress): Page | undefined {
    return this.tables.current?.tableAt(address)?.pages[indexAt(TWO_LEVEL, 1, address)];
  }

  private reachDirectly(frameAddress: PhysicalAddress, address: number, write: boolean): Unseen {
    const frame = this.frameAt(frameAddress);
    if (write && frame.writes === 0) {
      frame.wasWrittenOutside = !this.faults.isOpen;
      for (const page of frame.pages) for (const listener of this.listeners) listener.overwriting?.(page);
    }
    const wasRead = frame.hasBeenRead;
    const unseen = frame.note(address, write);
    if (frame.last && frame.hasBeenRead && !wasRead && frame.writes === 0)
      for (const listener of this.listeners) listener.copied?.(frame.last);
    let least = unseen;
    for (const listener of this.listeners)
      least = Math.min(
        least,
        listener.reached?.(frameAddress + (address & PAGE_OFFSET), write) ?? Unseen.All,
      );
    return least;
  }

  private reachByPage(
    frame: PhysicalAddress,
    address: VirtualAddress,
    write: boolean,
    isCached: boolean,
  ): Unseen {
    let page = this.residentAt(address);
    if (page?.place?.frame.address !== frame) {
      const isStale =
        isCached && (this.target.machine.mmu.entryInTables(address) & LEADS) !== (frame | PTE_PRESENT);
      if (isStale && !this.faults.isOpen) return this.forgetWrittenPast(address, write);
      if (page || this.faults.isOpen || this.tables.has(frame))
        return this.reachDirectly(frame, address, write);
      page = this.place(address, frame, false);
    }
    if (!page) return Unseen.All;
    if (this.faults.isOpen) {
      if (!write) for (const listener of this.listeners) listener.copied?.(page);
      return Unseen.All;
    }
    let unseen = Unseen.All;
    for (const listener of this.listeners)
      unseen = Math.min(unseen, listener.used?.(page, address, write) ?? Unseen.All);
    return unseen;
  }

  /** A write through a stale translation spoils two pages. It has been reported for what it is. */
  private forgetWrittenPast(address: VirtualAddress, write: boolean): Unseen {
    if (!write) return Unseen.Reads;
    const page = this.tables.current?.pages.get(entryBase(address));
    if (page) this.discard(page);
    return Unseen.All;
  }

  private place(
    address: VirtualAddress,
    frameAddress: PhysicalAddress,
    isAfterFault: boolean,
  ): Page | undefined {
    const { target, tables } = this;
    const table = tables.current?.tableAt(address);
    if (!table) return undefined;
    // A table that several directories have is one table, so its pages are all kept with the first of them.
    const { space } = table.links[0];
    const page =
      space.pages.get(entryBase(address)) ?? new Page(space, entryBase(address), target.currentPid);
    if (page.place) this.vacate(page, page.place);
    const index = indexAt(TWO_LEVEL, 1, address);
    const frame = this.frameAt(frameAddress);
    page.pid = target.currentPid;
    page.place = { frame, table, index, site: table.stores[index] ?? table.linkedAt };
    space.pages.set(page.address, page);
    for (const listener of this.listeners) listener.placed?.(page, page.place, isAfterFault);
    table.pages[index] = page;
    if (frame.pages.push(page) === 1) this.counts.framesInUse++;
    frame.last = page;
    if (!tables.has(frameAddress)) this.rewatch(frame);
    page.isStored &&= page.eviction !== undefined;
    if (page.isStored) this.counts.swapReads++;
    target.on.mapped?.(frameAddress >>> PAGE_SHIFT, page.pid, page.address, page.eviction !== undefined);
    return page;
  }

  /** A process that removes a page of its own, outside any fault, is unmapping it. So is one that kills another. */
  private isEvicting({ pid }: Page): boolean {
    const { target } = this;
    return (
      this.faults.isOpen ||
      (pid !== target.currentPid && !target.calls.nested.some(({ name }) => name === "kill"))
    );
  }

  /** `entry` is what its entry held. */
  private remove(page: Page, entry: number): void {
    const place = page.place as Placement;
    const wasDirty = (entry & PTE_DIRTY) !== 0;
    page.eviction = this.isEvicting(page)
      ? { frame: place.frame.address, site: this.target.site(), wasDirty }
      : undefined;
    this.vacate(page, place);
    if (!page.eviction) {
      this.discard(page);
      return;
    }
    this.counts.evictions++;
    const wasWritten = wasDirty || place.wasCleaned === true;
    page.isStored ||= wasWritten;
    if (wasWritten) this.counts.writebacks++;
    this.target.on.evicted?.(place.frame.address >>> PAGE_SHIFT, page.pid, page.address, wasWritten);
  }

  private vacate(page: Page, { frame, table, index }: Placement): void {
    for (const listener of this.listeners) listener.leaving?.(page);
    frame.pages = frame.pages.filter((other) => other !== page);
    if (frame.pages.length === 0) this.counts.framesInUse--;
    table.pages[index] = undefined;
    page.place = undefined;
  }
}
