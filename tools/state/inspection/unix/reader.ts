import { hex } from "../../../../kernel/include/hex.ts";
import { PAGE_SIZE, type Ram } from "../../../../machine/ram.ts";
import type { Extent, PagingLayout } from "../../layout.ts";
import type { Row } from "../../row.ts";
import { UNIX_ROWS, type UnixLayout, type UnixStruct } from "../../unix-layout.ts";
import type { Reader } from "../reader.ts";

/** Reads the structs and lists of Unix's virtual memory through a dump's layout. */
export class UnixReader {
  readonly ram: Ram;
  readonly frameCount: number;

  constructor(
    readonly base: Reader,
    readonly paging: PagingLayout,
    readonly layout: UnixLayout,
  ) {
    this.ram = base.ram;
    this.frameCount = paging.areas.frames.size / PAGE_SIZE;
  }

  report(kind: string, address: number, message: string): void {
    this.base.report(kind, address, message);
  }

  /** Reports a count that the kernel keeps, if it is not what was found. */
  checkCount(kind: string, address: number, what: string, kept: number, found: number): void {
    if (kept !== found) this.report(kind, address, `${what} is ${kept}, but should be ${found}`);
  }

  row(struct: UnixStruct, address: number): Row {
    return this.base.row(this.layout.structs[struct], address);
  }

  rows(area: keyof typeof UNIX_ROWS): Row[] {
    return this.base.rows(this.layout.structs[UNIX_ROWS[area]], this.layout.areas[area]);
  }

  offsetOf(struct: UnixStruct, field: string): number {
    return this.layout.structs[struct].fields[field].offset;
  }

  fits(struct: UnixStruct, address: number): boolean {
    return address >= 0 && this.ram.contains(address, this.layout.structs[struct].size);
  }

  descriptorAddress(frame: number): number {
    return this.paging.areas.frametab.address + frame * this.layout.structs.pagedesc.size;
  }

  /** The frame that starts at a physical address, if one does. */
  frameAt(address: number): number | undefined {
    return indexIn(address - this.paging.areas.frames.address, PAGE_SIZE, this.frameCount);
  }

  /**
   * The structs on a list, as far as it can be followed. The walk ends: each link must point back to the one
   * before, so none but the head can come twice.
   */
  list(head: number, what: string, struct: UnixStruct, linkOffset: number): number[] {
    const members: number[] = [];
    for (let at = head; ; ) {
      const next = this.row("link", at).unsigned("next");
      const isInRam = next === head || (this.fits("link", next) && this.fits(struct, next - linkOffset));
      if (!isInRam || this.row("link", next).unsigned("prev") !== at) {
        this.report("list", at, `the list of ${what} leads to ${hex(next)}, which does not lead back`);
        return members;
      }
      if (next === head) break;
      members.push(next - linkOffset);
      at = next;
    }
    const count = this.row("listhead", head).unsigned("count");
    this.checkCount("list", head, `the count of ${what}`, count, members.length);
    return members;
  }

  /** The frames on a list that runs through the frame table. */
  frameList(head: number, what: string, linkOffset = this.offsetOf("pagedesc", "pglink")): number[] {
    return this.indexList(head, what, "pagedesc", linkOffset, this.paging.areas.frametab);
  }

  /** The slots on a list that runs through the swap map. */
  slotList(head: number, what: string): number[] {
    return this.indexList(head, what, "cached", this.offsetOf("cached", "clink"), this.layout.areas.swapmap);
  }

  /** The structs on a list, as their indexes in the array that is `area`. */
  private indexList(head: number, what: string, struct: UnixStruct, link: number, area: Extent): number[] {
    const { size } = this.layout.structs[struct];
    return this.list(head, what, struct, link).flatMap((row) => {
      const index = indexIn(row - area.address, size, area.size / size);
      if (index === undefined)
        this.report("list", head, `the list of ${what} has ${hex(row)}, which is no row of its table`);
      return index ?? [];
    });
  }
}

function indexIn(distance: number, stride: number, length: number): number | undefined {
  const index = distance / stride;
  return Number.isInteger(index) && index >= 0 && index < length ? index : undefined;
}
