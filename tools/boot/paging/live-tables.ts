// Which frames hold a booted kernel's directories and tables, and what each store into one has changed.

import { WORD } from "../../../kernel/include/layouts.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { entryBase, follow, PTE_PRESENT, TABLE_SPAN, UNMAPPED } from "../../../machine/page-table.ts";
import type { PhysicalAddress } from "../../../machine/ram.ts";
import { PAGE_OFFSET, PAGE_SIZE } from "../../../machine/ram.ts";
import { TWO_LEVEL } from "../../../machine/table-format.ts";
import type { Site } from "../../findings/site.ts";
import type { LiveTarget } from "../../state/target.ts";
import { indexIn, Space, Table } from "./records.ts";

/** The bits that decide where an entry leads. */
export const LEADS = ~PAGE_OFFSET | PTE_PRESENT;
/** A directory that is not in use, and has had more entries written than this, is being put to another use. */
const MOST_EDITED = 16;
const ENTRIES = PAGE_SIZE / WORD;

export interface TableListener {
  /** After any store to a table, even one that has changed nothing. */
  entryStored(table: Table, index: number, before: number): void;
  /** After a store that has changed an entry of a directory. `old` is the table that it has ceased to lead to. */
  directoryChanged(space: Space, base: VirtualAddress, old: Table | undefined, wasAbsent: boolean): void;
  dropping(space: Space): void;
}

export class LiveTables {
  /** That of CR3, while paging is on. */
  current: Space | undefined = undefined;
  /** The one with which paging began, which is the kernel's own. */
  first: Space | undefined = undefined;
  /** Both by address. */
  readonly spaces = new Map<PhysicalAddress, Space>();
  readonly tables = new Map<PhysicalAddress, Table>();

  constructor(
    private readonly target: LiveTarget,
    private readonly listener: TableListener,
  ) {}

  get count(): number {
    return this.tables.size + this.spaces.size;
  }

  has(frame: PhysicalAddress): boolean {
    return this.tables.has(frame) || this.spaces.has(frame);
  }

  /** Call it when CR3 or CR0 has been written. */
  follow(): void {
    const { cr3, tableFormat, ram } = this.target;
    const isFollowed = cr3 !== undefined && tableFormat === TWO_LEVEL && ram.contains(cr3, PAGE_SIZE);
    this.current = isFollowed ? (this.spaces.get(cr3) ?? this.add(cr3)) : undefined;
    this.current?.edited.clear();
    this.first ??= this.current;
  }

  stored(address: PhysicalAddress, before: number): void {
    const table = this.tables.get(entryBase(address));
    const space = this.spaces.get(entryBase(address));
    if (!table && !space) return;
    const index = indexIn(address);
    const changed = before ^ this.target.ram.i32(address);
    if (table && changed & LEADS) table.stores[index] = this.target.site();
    if (table) this.listener.entryStored(table, index, before);
    if (!space) return;
    if (space !== this.current && space.edited.add(index).size > MOST_EDITED) this.drop(space);
    else if (changed !== 0) {
      const old = changed & LEADS ? this.unlink(space, index) : undefined;
      if (changed & LEADS) this.link(space, index, this.target.site());
      this.listener.directoryChanged(space, index * TABLE_SPAN, old, (before & PTE_PRESENT) === 0);
    }
  }

  /** Stops following a directory, until it is next put in CR3. */
  drop(space: Space): void {
    this.listener.dropping(space);
    this.spaces.delete(space.directory);
    for (const index of space.tables.keys()) this.unlink(space, index);
  }

  private add(directory: PhysicalAddress): Space {
    const space = new Space(directory, this.target.site());
    this.spaces.set(directory, space);
    this.target.machine.mmu.shortcuts.forgetFrame(directory);
    for (let index = 0; index < ENTRIES; index++) this.link(space, index, space.loadedAt);
    return space;
  }

  private link(space: Space, index: number, site: Site): void {
    const address = follow(this.target.ram, TWO_LEVEL, space.directory + index * WORD);
    if (address === UNMAPPED) return;
    const table = this.tables.get(address) ?? new Table(address, site);
    if (table.links.push({ space, base: index * TABLE_SPAN }) === 1)
      this.target.machine.mmu.shortcuts.forgetFrame(address);
    this.tables.set(address, table);
    space.tables[index] = table;
  }

  private unlink(space: Space, index: number): Table | undefined {
    const table = space.tables[index];
    if (!table) return undefined;
    space.tables[index] = undefined;
    table.links = table.links.filter((link) => link.space !== space || link.base !== index * TABLE_SPAN);
    if (table.links.length === 0) this.tables.delete(table.address);
    return table;
  }
}
