// Finds a frame that is given to a page while something else still has it.

import { hex } from "../../../kernel/include/hex.ts";
import { ESP } from "../../../machine/cpu/registers.ts";
import { Unseen } from "../../../machine/mmu-observer.ts";
import { PTE_WRITE } from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Observation, RelatedSite } from "../../findings/findings.ts";
import type { Block } from "../../watch/check/block.ts";
import { describeBlock, historyOf } from "../../watch/check/block.ts";
import type { Ledger } from "../../watch/check/ledger.ts";
import type { BootedKernel } from "../target.ts";
import { SHARES } from "./contents.ts";
import type { LiveTables } from "./live-tables.ts";
import type { PageListener } from "./pages.ts";
import type { Reporter } from "./paging-watch.ts";
import type { Placement } from "./records.ts";
import { entryOf, type Frame, frameName, type Page, pageName, type Space } from "./records.ts";

export class DoubleMappings implements Partial<PageListener> {
  /** For a page whose directory may be out of use, the finding waits until the page is used again. */
  private readonly deferred = new WeakMap<Placement, Observation>();

  /** Those that were made to serve a page fault. */
  private readonly faulted = new WeakSet<Placement>();
  /** By the ledger's clock. */
  private pagingBegan = 0;

  constructor(
    private readonly target: BootedKernel,
    private readonly tables: LiveTables,
    private readonly ledger: Ledger,
    private readonly report: Reporter,
  ) {}

  began(): void {
    this.pagingBegan = this.ledger.clock;
  }

  placed(page: Page, placement: Placement, isAfterFault: boolean): void {
    const { frame, site } = placement;
    const finding = (what: string, note: string, related: RelatedSite[] = []): Observation => ({
      kind: "frame-mapped-twice",
      message: `this store gives ${frameName(frame.address)} to ${pageName(this.target, page)}, but ${what}`,
      address: frame.address,
      site,
      related,
      notes: [note],
    });
    // Outside a fault, a kernel may well map a stack, a block or a table at a second address.
    const use = isAfterFault ? this.otherUseOf(frame) : undefined;
    if (use)
      this.report(
        finding(`it holds ${use.what}`, "whatever is written in the page overwrites that", use.related),
      );
    if (isAfterFault) this.faulted.add(placement);
    for (const other of frame.pages) {
      const place = other.place as Placement;
      // Pages that are meant to share a frame are given it as it is.
      if (!frame.isFilled && !(other.space === page.space && this.cannotShare([place, placement]))) continue;
      const twice = finding(
        `${pageName(this.target, other)} still has it`,
        `${frame.isFilled ? "the frame has been filled anew, so the older page has lost its bytes, and " : ""}each page will see what is written in the other`,
        [{ message: `the older page's entry, at ${hex(entryOf(place))}, was set`, site: place.site }],
      );
      if (this.isInUse(other.space)) this.report(twice);
      else this.deferred.set(place, twice);
    }
  }

  used({ place }: Page): Unseen {
    const finding = place && this.deferred.get(place);
    if (finding && this.deferred.delete(place)) this.report(finding);
    return Unseen.All;
  }

  /** One process does not fault two writable pages into one frame on purpose, unless its kernel has a call for that. */
  private cannotShare(places: readonly Placement[]): boolean {
    const { ram, code } = this.target;
    const isPrivate = (place: Placement): boolean =>
      this.faulted.has(place) && (ram.i32(entryOf(place)) & PTE_WRITE) !== 0;
    return (
      places.every(isPrivate) &&
      !code.elf.symbols.some(
        ({ name, kind }) => kind === "function" && (SHARES.test(name) || /^[a-z]?map$/.test(name)),
      )
    );
  }

  private isInUse(space: Space): boolean {
    return (
      space === this.tables.current || (this.target.events.running !== undefined && space.users.size > 0)
    );
  }

  /** A variable or a block that has room for whole frames is where the kernel keeps them, unless a process has used it for data. */
  private otherUseOf({
    address,
    last,
    wasWrittenOutside,
  }: Frame): { what: string; related?: RelatedSite[] } | undefined {
    const { code, memory } = this.target;
    const [table, space] = [this.tables.tables.get(address), this.tables.spaces.get(address)];
    if (table?.links.some((link) => this.isInUse(link.space)))
      return {
        what: "a page table that is in use",
        related: [{ message: "the table was put in its directory", site: table.linkedAt }],
      };
    if (space && this.isInUse(space)) return { what: "a page directory that is in use" };
    const end = address + PAGE_SIZE;
    if (address < code.end && end > code.start) return { what: "the kernel's code" };
    if (address < code.image.end && end > code.start) {
      const variable = code.elf.symbols.find(
        (each) => each.kind === "object" && each.address < end && each.address + each.size > address,
      );
      const esp = this.target.machine.cpu.registers[ESP] >>> 0;
      if (variable && esp >= variable.address && esp < variable.address + variable.size)
        return { what: `part of the stack, ${variable.name}` };
      const isPool = !variable || (variable.address <= address && variable.address + variable.size >= end);
      return isPool ? undefined : { what: `the kernel's variable ${variable.name}` };
    }
    const isInHeap = address < memory.mainHeap.end && end > memory.mainHeap.start;
    const isData = (each: Block): boolean =>
      !memory.heapAt(address) || (each.serial > this.pagingBegan && wasWrittenOutside && !last);
    const block = (isInHeap ? this.ledger.blocksIn(address, end) : []).find(
      (each) => each.live && (each.stackOf || isData(each) || !each.holds(address, PAGE_SIZE)),
    );
    return (
      block && {
        what: `${block.holds(address, PAGE_SIZE) ? "part of " : ""}${describeBlock(block)}`,
        related: historyOf(block),
      }
    );
  }
}
