// What is remembered of a booted kernel's paging. All of it is learnt from the page tables and from the MMU.

import { hex } from "../../../kernel/include/hex.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { Unseen } from "../../../machine/mmu-observer.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { entryBase, indexAt } from "../../../machine/page-table.ts";
import type { PhysicalAddress } from "../../../machine/ram.ts";
import { PAGE_OFFSET, PAGE_SHIFT } from "../../../machine/ram.ts";
import { TWO_LEVEL } from "../../../machine/table-format.ts";
import type { Site } from "../../findings/site.ts";
import { labelOf } from "../../state/processes.ts";
import type { Tables } from "../../state/target.ts";

/** A page directory that has been in CR3. */
export class Space {
  /** By address, each page that has been in a frame. */
  readonly pages = new Map<VirtualAddress, Page>();
  /** By index, the tables that the directory leads to. */
  readonly tables: (Table | undefined)[] = [];
  /** The processes that have used its pages, and have not ended. */
  readonly users = new Set<Pid>();
  /** The entries that have been written since it was last in CR3. */
  readonly edited = new Set<number>();

  constructor(
    readonly directory: PhysicalAddress,
    readonly loadedAt: Site,
  ) {}

  tableAt(address: VirtualAddress): Table | undefined {
    return this.tables[indexAt(TWO_LEVEL, 0, address)];
  }
}

export class Table {
  /** The places that it has in directories. `base` is the first address that it maps there. */
  links: { readonly space: Space; readonly base: VirtualAddress }[] = [];
  /** By index: the page that is in a frame, and the last store that gave the entry a frame or made it present. */
  readonly pages: (Page | undefined)[] = [];
  readonly stores: (Site | undefined)[] = [];

  constructor(
    readonly address: PhysicalAddress,
    /** The store that put it in a directory. */
    readonly linkedAt: Site,
  ) {}
}

/** A page that does not lie at its own address. */
export class Page {
  /** Where it is now, if it is in a frame. */
  place: Placement | undefined = undefined;
  /** How it last lost its frame, unless it was unmapped for good. */
  eviction: Eviction | undefined = undefined;
  /** Whether an eviction has found it written, so that it must be read back. */
  isStored = false;

  constructor(
    readonly space: Space,
    readonly address: VirtualAddress,
    public pid: Pid,
  ) {}
}

export interface Placement {
  readonly frame: Frame;
  readonly table: Table;
  readonly index: number;
  /** The store that mapped it. */
  readonly site: Site;
  /** Whether the kernel has cleared its modify bit, as a clock does that keeps the bit elsewhere. */
  wasCleaned?: boolean;
}

export interface Eviction {
  readonly frame: PhysicalAddress;
  readonly site: Site;
  /** What the modify bit said. */
  readonly wasDirty: boolean;
}

/**
 * A frame counts as filled once this many of its words have been written, or as many bytes one after another, as by
 * `memset`. No more need be seen, which saves time.
 */
const PIECES_TO_FILL = 8;
const MOST_SEEN = { reads: 2, writes: 200 } as const;

/** A frame, and what the kernel has done to it directly, and not through a page, since it last gave it to one. */
export class Frame {
  /** Those that map it now. */
  pages: Page[] = [];
  /** The page that it was last given to. */
  last: Page | undefined = undefined;
  /** Whether the first of those writes was made outside any page fault. */
  wasWrittenOutside = false;
  reads = 0;
  writes = 0;
  private readonly words = new Set<number>();
  private lastWrite = 0;
  private bytesInRow = 0;

  constructor(readonly address: PhysicalAddress) {}

  get isFilled(): boolean {
    return Math.max(this.words.size, this.bytesInRow) >= PIECES_TO_FILL || this.writes >= MOST_SEEN.writes;
  }

  get hasBeenRead(): boolean {
    return this.reads >= MOST_SEEN.reads;
  }

  hasWritten(address: PhysicalAddress): boolean {
    return this.isFilled || this.words.has(indexIn(address));
  }

  note(address: number, write: boolean): Unseen {
    if (this.isFilled) return Unseen.All;
    if (write) {
      this.writes++;
      this.words.add(indexIn(address));
      this.bytesInRow = address === this.lastWrite + 1 ? this.bytesInRow + 1 : 1;
      this.lastWrite = address;
    } else this.reads++;
    return this.hasBeenRead || !this.last ? Unseen.Reads : Unseen.None;
  }

  reset(): void {
    this.reads = this.writes = this.bytesInRow = 0;
    this.words.clear();
  }
}

/** Which word of its page an address is in. */
export function indexIn(address: number): number {
  return (address & PAGE_OFFSET) >>> 2;
}

export function entryOf({ table, index }: Placement): PhysicalAddress {
  return table.address + index * WORD;
}

/** "frame 1030 (0x00406000)". */
export function frameName(address: PhysicalAddress): string {
  return `frame ${address >>> PAGE_SHIFT} (${hex(entryBase(address))})`;
}

/** `the page at 0x01000000 of pid 3 ("worker")`. */
export function pageName(target: Tables, { address, pid }: Pick<Page, "address" | "pid">): string {
  const owner = target.layout.variables.proctab ? ` of ${labelOf(target, pid)}` : "";
  return `the page at ${hex(entryBase(address))}${owner}`;
}
