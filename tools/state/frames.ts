// The one reader of our kernel's frame table, and of the table that has each process's paging state.

import { hex } from "../../kernel/include/hex.ts";
import { WORD } from "../../kernel/include/layouts.ts";
import type { Pid } from "../../kernel/include/types.ts";
import { OWNER_ANON } from "../../kernel/unix/layouts.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import { UNMAPPED, walk } from "../../machine/page-table.ts";
import type { PhysicalAddress } from "../../machine/ram.ts";
import { PAGE_SHIFT, PAGE_SIZE } from "../../machine/ram.ts";
import type { PagingLayout } from "./layout.ts";
import { Row } from "./row.ts";
import { hasRow } from "./tables.ts";
import type { Target } from "./target.ts";

interface FilePage {
  readonly name: string;
  readonly offset: number;
}

/** Frames are numbered from 0, at the lowest address. A row still says what its frame held just after an eviction. */
export class FrameTable {
  readonly count: number;
  /** Where the first frame's state lies, and how far apart the rows are. */
  private readonly firstState: number;
  private readonly rowBytes: number;

  constructor(
    private readonly target: Target,
    readonly layout: PagingLayout,
  ) {
    const { frament } = layout.structs;
    this.count = layout.areas.frames.size / PAGE_SIZE;
    this.firstState = layout.areas.frametab.address + frament.fields.frstate.offset;
    this.rowBytes = frament.size;
  }

  get hand(): number {
    return this.target.ram.u32(this.layout.areas.clockhand.address);
  }

  /** Undefined if the program has overwritten `currpolicy`. */
  get policy(): string | undefined {
    return this.layout.policies[this.target.ram.i32(this.layout.areas.currpolicy.address)];
  }

  row(frame: number): Row {
    const { areas, structs } = this.layout;
    return new Row(this.target.ram, structs.frament, areas.frametab.address + frame * this.rowBytes);
  }

  addressOf(frame: number): PhysicalAddress {
    return this.layout.areas.frames.address + frame * PAGE_SIZE;
  }

  frameAt(address: PhysicalAddress): number {
    return Math.floor((address - this.addressOf(0)) / PAGE_SIZE);
  }

  /** The page of a run asks this of every frame at every event, so it makes no `Row`. */
  stateOf(frame: number): number {
    return this.target.ram.bytes[this.firstState + frame * this.rowBytes];
  }

  ownerOf(frame: number): Pid {
    return this.row(frame).signed("frpid");
  }

  pageOf(frame: number): VirtualAddress {
    return this.row(frame).unsigned("frpage");
  }

  /** Pages are counted from the start of the private heap. */
  pageNumber(address: VirtualAddress): number {
    return (address - this.layout.privateHeap) >>> PAGE_SHIFT;
  }

  /** A process's row of `vmtab`. */
  spaceOf(pid: Pid): Row {
    const { areas, structs } = this.layout;
    return new Row(this.target.ram, structs.vment, areas.vmtab.address + pid * structs.vment.size);
  }

  /** Where a process has its entry for the page in a frame, or UNMAPPED. */
  entryFor(pid: Pid, frame: number): PhysicalAddress {
    const { ram, layout, tableFormat } = this.target;
    if (!hasRow(layout, "proctab", pid)) return UNMAPPED;
    const directory = this.spaceOf(pid).unsigned("vdirectory") || this.layout.areas.pageTables.address;
    const entry = walk(ram, tableFormat, directory, this.pageOf(frame));
    return ram.contains(entry, WORD) ? entry : UNMAPPED;
  }

  /** Under --unix, the page of a file that a frame holds. Undefined for an anonymous page. */
  filePageIn(frame: number): FilePage | undefined {
    const { ram, layout } = this.target;
    const owner = this.row(frame).unsigned("pgowner");
    if (!layout.unix || owner & OWNER_ANON || !ram.contains(owner, layout.unix.structs.inode.size))
      return undefined;
    const { inode, cached } = layout.unix.structs;
    const offset = new Row(ram, cached, this.row(frame).addressOf("pgcached")).unsigned("coffset");
    return { name: new Row(ram, inode, owner).text("iname"), offset };
  }

  /** Under --unix. It names no process, since a page may have several, or none. */
  describePageIn(frame: number): string {
    const file = this.filePageIn(frame);
    return file
      ? `page ${file.offset} of the file ${JSON.stringify(file.name)}`
      : `the anonymous page at ${hex(this.pageOf(frame))}`;
  }
}
