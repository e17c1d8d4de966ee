// The memory management unit. An access tries its page's shortcut, then the TLB, and then the page tables.

import { allows, effectiveEntry, findDirectoryEntry, findTableEntry, mark } from "./access-rights.ts";
import type { MmuObserver } from "./mmu-observer.ts";
import { Unseen } from "./mmu-observer.ts";
import {
  entryBase,
  PTE_ACCESSED,
  PTE_DIRTY,
  PTE_PRESENT,
  PTE_WRITE,
  UNMAPPED,
  type VirtualAddress,
} from "./page-table.ts";
import { PAGE_OFFSET, PAGE_SHIFT, PAGE_SIZE, type PhysicalAddress, type Ram } from "./ram.ts";
import type { Shadow } from "./shadow/shadow.ts";
import {
  CAN_READ,
  CAN_WRITE,
  FAST_READ,
  FAST_WRITE,
  SAFE_READ,
  SAFE_WRITE,
  Shortcuts,
  STACK_READ,
  STACK_WRITE,
} from "./shortcuts.ts";
import { formatInCr4, rootInCr3, type TableFormat, TWO_LEVEL } from "./table-format.ts";
import { NO_SLOT, Tlb } from "./tlb.ts";
import { type Watcher, Watchers } from "./watchers.ts";

export const CR0_PAGING = 0x80000000;
export const CR0_PROTECTED = 1;
/** A write needs no walk if its TLB entry has both. */
const WRITTEN = PTE_WRITE | PTE_DIRTY;

export type AccessSize = 1 | 2 | 4;

/** What answers at the physical addresses beyond RAM. */
export interface BeyondRam {
  read(address: PhysicalAddress, size: AccessSize): number;
  write(address: PhysicalAddress, size: AccessSize, value: number): void;
}

interface MmuOptions {
  tlbEntries: number;
  /** Whether entries outlive a change of address space. */
  tlbTagged: boolean;
}

export class Mmu {
  readonly tlb: Tlb;
  readonly shortcuts: Shortcuts;
  readonly watchers = new Watchers();
  /** See `Machine.addMonitor`. */
  shadow: Shadow | undefined = undefined;
  /** Only in a whole PC. Without it, an entry that points beyond RAM counts as not present. */
  bus: BeyondRam | undefined = undefined;
  /** Told of each write that is not made by a region, before it is made. */
  onWrite: ((address: PhysicalAddress) => void) | undefined = undefined;
  /** Only in a whole PC. */
  observer: MmuObserver | undefined = undefined;

  /** The address of the last page fault. */
  cr2: VirtualAddress = 0;
  faultWasWrite = false;
  /** Whether the page of the last fault was present, but read-only. */
  faultWasProtection = false;
  /** After `prepare`: the frame that holds the last byte of the access. */
  lastFrame: PhysicalAddress = 0;
  private control = CR0_PROTECTED;
  private extensions = 0;
  private tableFormat = TWO_LEVEL;
  /** CR3 as it was written: how many of its low bits count depends on the format. */
  private loadedCr3 = 0;
  /** The root of the tables in use. */
  private directory: PhysicalAddress = 0;
  private readonly tagged: boolean;
  /** PTE_WRITE if the CPU may write to read-only pages, and otherwise 0. */
  private alwaysAllowed = 0;
  /** Whether the latest translation did without the TLB. */
  private hasWalked = false;
  /** Pages from this one up get no shortcut. */
  private firstSlowPage = 1 << (32 - PAGE_SHIFT);

  constructor(
    private readonly ram: Ram,
    options: MmuOptions,
  ) {
    this.shortcuts = new Shortcuts(ram.arena);
    this.tagged = options.tlbTagged;
    this.tlb = new Tlb(options.tlbEntries, (directory, page) => {
      if (directory === this.directory) this.shortcuts.forget(page);
    });
  }

  get cr0(): number {
    return this.control >>> 0;
  }

  get cr3(): PhysicalAddress {
    return this.directory;
  }

  get cr4(): number {
    return this.extensions >>> 0;
  }

  /** The format that CR4 selects. */
  get format(): TableFormat {
    return this.tableFormat;
  }

  get paging(): boolean {
    return (this.control & CR0_PAGING) !== 0;
  }

  setCr0(value: number): void {
    const wasPaging = this.paging;
    this.control = value | 0;
    if (this.paging === wasPaging) return;
    if (wasPaging) this.tlb.flush();
    this.shortcuts.forgetAll();
    this.observer?.flushed();
  }

  /** CR0.WP, which only a whole PC can clear. */
  setWriteProtection(isOn: boolean): void {
    if (isOn === (this.alwaysAllowed === 0)) return;
    this.alwaysAllowed = isOn ? 0 : PTE_WRITE;
    if (this.paging) this.tlb.flush();
    this.shortcuts.forgetAll();
  }

  /** Regions do not check the limits of segments, so a page that is not wholly within them must get no shortcut. */
  limitShortcuts(highest: VirtualAddress): void {
    const page = Math.floor((highest + 1) / PAGE_SIZE);
    if (page !== this.firstSlowPage) this.shortcuts.forgetAll();
    this.firstSlowPage = page;
  }

  loadCr3(directory: PhysicalAddress): void {
    if (!this.tagged) this.tlb.flush();
    if (!this.tagged || directory !== this.directory) this.shortcuts.forgetAll();
    this.loadedCr3 = directory;
    this.directory = rootInCr3(this.tableFormat, directory);
    this.observer?.flushed();
  }

  /** Only the PAE bit has an effect. A change to it drops every translation, tagged or not. */
  setCr4(value: number): void {
    this.extensions = value | 0;
    if (formatInCr4(value) === this.tableFormat) return;
    if (this.paging) this.tlb.flush();
    this.shortcuts.forgetAll();
    this.tableFormat = formatInCr4(value);
    this.directory = rootInCr3(this.tableFormat, this.loadedCr3);
  }

  /** `invlpg`, for any address space. */
  invalidate(directory: PhysicalAddress, address: VirtualAddress): void {
    this.tlb.invalidate(directory, address >>> PAGE_SHIFT);
    this.observer?.invalidated(address >>> 0);
  }

  invalidateSpace(directory: PhysicalAddress): void {
    this.tlb.invalidateSpace(directory);
  }

  /** Translates for a data access, with every effect on the TLB and the tables. UNMAPPED is a page fault. */
  translate(address: VirtualAddress, write: boolean): PhysicalAddress {
    if ((this.shortcuts.table[address >>> PAGE_SHIFT] & (write ? CAN_WRITE : CAN_READ)) === 0)
      return this.consultTlb(address, write, 1);
    this.countHits(1);
    return this.shortcuts.physical(address);
  }

  /** As `translate`, for an instruction fetch. */
  translateFetch(address: VirtualAddress): PhysicalAddress {
    if (this.shortcuts.table[address >>> PAGE_SHIFT] & CAN_READ) return this.shortcuts.physical(address);
    return this.consultTlb(address, false, 0);
  }

  /** Where an access would land in RAM if it did not fault, or else UNMAPPED. It changes nothing. */
  peek(address: VirtualAddress, write: boolean): PhysicalAddress {
    if (this.shortcuts.table[address >>> PAGE_SHIFT] & (write ? CAN_WRITE : CAN_READ))
      return this.shortcuts.physical(address);
    const entry = this.entryInTables(address);
    return allows(entry, write) && entryBase(entry) < this.ram.size
      ? (entry & ~PAGE_OFFSET) | (address & PAGE_OFFSET)
      : UNMAPPED;
  }

  /** Accounts for accesses that took a shortcut. */
  countHits(count: number): void {
    if (this.paging) this.tlb.hits += count;
  }

  /** Reads as a program does. Returns the unsigned value, or UNMAPPED on a page fault. */
  load(address: VirtualAddress, size: AccessSize): number {
    const start = this.prepare(address, size, false);
    if (start === UNMAPPED) return UNMAPPED;
    this.watchers.announce(address, size, false, false);
    return this.read(start, this.lastFrame, 0, size) >>> 0;
  }

  /**
   * Where some doublewords of stack lie, if reading them would do nothing but hit in the TLB, or else UNMAPPED.
   * It counts those hits.
   */
  stackWords(address: VirtualAddress, count: number): PhysicalAddress {
    const isFast = (this.shortcuts.table[address >>> PAGE_SHIFT] & STACK_READ) !== 0;
    if (!isFast || (address & PAGE_OFFSET) + 4 * count > PAGE_SIZE) return UNMAPPED;
    this.countHits(count);
    return this.shortcuts.physical(address);
  }

  /** Writes as a program does. On a page fault it changes no byte and returns false. */
  store(address: VirtualAddress, size: AccessSize, value: number): boolean {
    const start = this.prepare(address, size, true);
    if (start === UNMAPPED) return false;
    this.watchers.announce(address, size, true, false);
    this.write(start, this.lastFrame, 0, size, value);
    return true;
  }

  /** Translates an access that may straddle two pages. Returns where it starts, and sets `lastFrame`. */
  prepare(address: VirtualAddress, size: number, write: boolean): PhysicalAddress {
    const straddles = (address & PAGE_OFFSET) + size > PAGE_SIZE;
    const nextPage = (address | PAGE_OFFSET) + 1;
    // A write that faults on its second page must not leave the first one dirty.
    const doomed = straddles && write && this.isWritable(address) && !this.isWritable(nextPage);
    const start = this.translate(address, write && !doomed);
    if (start === UNMAPPED) return UNMAPPED;
    this.lastFrame = straddles ? this.translate(nextPage, write) : start - (start & PAGE_OFFSET);
    return this.lastFrame === UNMAPPED ? UNMAPPED : start;
  }

  /** Reads from `offset` bytes into a prepared access. A doubleword comes back signed. */
  read(start: PhysicalAddress, lastFrame: PhysicalAddress, offset: number, size: AccessSize): number {
    const { ram } = this;
    const at = start + offset;
    if (this.bus && Math.max(start, lastFrame) >= ram.size) return this.bus.read(at, size);
    if ((start & PAGE_OFFSET) + offset + size <= PAGE_SIZE)
      return size === 4 ? ram.i32(at) : size === 2 ? ram.u16(at) : ram.u8(at);
    let value = 0;
    for (let i = 0; i < size; i++) value |= ram.u8(byteAddress(start, lastFrame, offset + i)) << (8 * i);
    return value;
  }

  /** Writes at `offset` bytes into a prepared access. */
  write(
    start: PhysicalAddress,
    lastFrame: PhysicalAddress,
    offset: number,
    size: AccessSize,
    value: number,
  ): void {
    const { ram, observer } = this;
    this.onWrite?.(start + offset);
    const word = (start + offset) & ~3;
    const before = observer && ram.contains(word, 4) ? ram.i32(word) : undefined;
    if (this.bus && Math.max(start, lastFrame) >= ram.size) this.bus.write(start + offset, size, value);
    else if (size === 4 && (start & PAGE_OFFSET) + offset + size <= PAGE_SIZE)
      ram.setI32(start + offset, value);
    else
      for (let i = 0; i < size; i++) ram.setU8(byteAddress(start, lastFrame, offset + i), value >> (8 * i));
    if (before !== undefined) observer?.stored(word, before);
  }

  addWatcher(watcher: Watcher): void {
    this.watchers.add(watcher);
    this.shortcuts.forgetAll();
  }

  /** Asks the watchers and the monitor again about a page. */
  rewatch(pageAddress: VirtualAddress): void {
    const page = pageAddress >>> PAGE_SHIFT;
    const flags = this.shortcuts.table[page];
    if (flags & CAN_READ)
      this.makeShortcut(page, this.shortcuts.physical(page << PAGE_SHIFT), (flags & CAN_WRITE) !== 0);
  }

  /** `hit` is what to add to the count of hits if the page is found. */
  private consultTlb(address: VirtualAddress, write: boolean, hit: number): PhysicalAddress {
    const page = address >>> PAGE_SHIFT;
    this.hasWalked = !this.paging;
    const entry = this.paging ? this.loadEntry(page, write, hit) : this.identityEntry(address);
    if (!allows(entry, write)) {
      this.cr2 = address >>> 0;
      this.faultWasWrite = write;
      this.faultWasProtection = (entry & PTE_PRESENT) !== 0;
      return UNMAPPED;
    }
    const frame = entryBase(entry);
    const unseen = this.observer?.translated(address >>> 0, write, entry, !this.hasWalked) ?? Unseen.All;
    if (frame < this.ram.size && page < this.firstSlowPage && unseen !== Unseen.None)
      this.makeShortcut(page, frame, (entry & WRITTEN) === WRITTEN && unseen === Unseen.All);
    return frame + (address & PAGE_OFFSET);
  }

  /** The entry that decides an access: from the TLB if it can, or else from the tables, which it marks. */
  private loadEntry(page: number, write: boolean, hit: number): number {
    const { ram, tlb, directory, tableFormat: format } = this;
    const slot = tlb.find(directory, page);
    if (slot === NO_SLOT) tlb.misses++;
    else {
      tlb.hits += hit;
      if (!write || (tlb.entries[slot] & WRITTEN) === WRITTEN) return tlb.entries[slot];
      tlb.invalidate(directory, page);
    }

    const address = page << PAGE_SHIFT;
    const directoryEntry = findDirectoryEntry(ram, format, directory, address);
    const tableEntry = findTableEntry(ram, format, directoryEntry, address);
    this.hasWalked = true;
    this.observer?.walking(address >>> 0, directoryEntry, tableEntry);
    const entry = this.rightsIn(directoryEntry, tableEntry);
    if (!allows(entry, write)) return entry;
    const marks = write ? PTE_ACCESSED | PTE_DIRTY : PTE_ACCESSED;
    mark(ram, tableEntry, marks);
    mark(ram, directoryEntry, PTE_ACCESSED);
    tlb.insert(directory, page, entry | marks);
    return entry | marks;
  }

  private identityEntry(address: VirtualAddress): number {
    return this.bus || address >>> 0 < this.ram.size ? (address & ~PAGE_OFFSET) | PTE_PRESENT | WRITTEN : 0;
  }

  /** Whether a write would succeed. It changes nothing. */
  private isWritable(address: VirtualAddress): boolean {
    const { tlb } = this;
    const slot = this.paging ? tlb.find(this.directory, address >>> PAGE_SHIFT) : NO_SLOT;
    if (slot !== NO_SLOT && (tlb.entries[slot] & WRITTEN) === WRITTEN) return true;
    return allows(this.entryInTables(address), true);
  }

  /** The entry that a walk would give now, with the rights that it would grant. It changes nothing. */
  entryInTables(address: VirtualAddress): number {
    if (!this.paging) return this.identityEntry(address);
    const { ram, directory, tableFormat: format } = this;
    const directoryEntry = findDirectoryEntry(ram, format, directory, address);
    const tableEntry = findTableEntry(ram, format, directoryEntry, address);
    return this.rightsIn(directoryEntry, tableEntry);
  }

  private rightsIn(directoryEntry: PhysicalAddress, tableEntry: PhysicalAddress): number {
    const entry = effectiveEntry(this.ram, this.tableFormat, directoryEntry, tableEntry);
    return this.bus || entryBase(entry) < this.ram.size ? entry | this.alwaysAllowed : 0;
  }

  private makeShortcut(page: number, frame: PhysicalAddress, written: boolean): void {
    let flags = CAN_READ | FAST_READ | STACK_READ;
    if (written && this.ram.codePages[frame >>> PAGE_SHIFT] === 0)
      flags |= CAN_WRITE | FAST_WRITE | STACK_WRITE;
    if (this.shadow) {
      const { monitor } = this.shadow;
      if (monitor.isSafe(page * PAGE_SIZE, false)) flags |= SAFE_READ;
      if (written && monitor.isSafe(page * PAGE_SIZE, true)) flags |= SAFE_WRITE;
    }
    this.shortcuts.set(page, frame, this.watchers.restrict(page, flags));
  }
}

export function byteAddress(
  start: PhysicalAddress,
  lastFrame: PhysicalAddress,
  offset: number,
): PhysicalAddress {
  const inPage = (start & PAGE_OFFSET) + offset;
  return inPage < PAGE_SIZE ? start + offset : lastFrame + inPage - PAGE_SIZE;
}
