// Watches a booted kernel's paging through the MMU, whatever it has named its tables.

import type { MmuObserver } from "../../../machine/mmu-observer.ts";
import { Unseen } from "../../../machine/mmu-observer.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import type { PhysicalAddress } from "../../../machine/ram.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Observation } from "../../findings/findings.ts";
import type { AnyStatistics } from "../../run/statistics.ts";
import type { FrameMapping } from "../../state/target.ts";
import type { Ledger } from "../../watch/check/ledger.ts";
import type { BootedKernel } from "../target.ts";
import { BackingStores } from "./backing-stores.ts";
import { PageContents } from "./contents.ts";
import { DoubleMappings } from "./double-mapping.ts";
import { FrameLeaks } from "./frame-leaks.ts";
import { Owners } from "./owners.ts";
import type { PageFaults } from "./page-faults.ts";
import { Pages } from "./pages.ts";
import { entryOf } from "./records.ts";
import { UnclearedTables } from "./uncleared.ts";

/** Takes a finding. */
export type Reporter = (observation: Observation) => void;

export class PagingWatch implements MmuObserver {
  private readonly pages: Pages;
  private readonly owners: Owners;
  private readonly leaks: FrameLeaks;
  private readonly uncleared: UnclearedTables | undefined;

  /** Without `checking`, it only raises the events of paging, and counts them. */
  constructor(
    target: BootedKernel,
    faults: PageFaults,
    checking: { readonly ledger: Ledger; readonly report: Reporter } | undefined,
  ) {
    const { mmu } = target.machine;
    const pages = new Pages(target, faults, checking?.report);
    const owners = new Owners(target, pages.tables, checking?.report);
    this.pages = pages;
    this.owners = owners;
    this.leaks = new FrameLeaks(target, pages, owners, checking?.ledger, checking?.report);
    pages.listen(this.leaks);
    pages.listen({
      used: (_, address): Unseen => {
        owners.noteUse(address);
        return Unseen.All;
      },
    });
    if (checking) {
      this.uncleared = new UnclearedTables(target, pages, checking.report);
      pages.listen(new DoubleMappings(target, pages.tables, checking.ledger, checking.report));
      const contents = new PageContents(target, pages, faults, checking.report);
      pages.listen(contents);
      pages.listen(new BackingStores(target, faults, (page) => contents.doubted(page)));
    }
    // What a handler does to a page is not what its process does, so neither may use the other's shortcuts.
    faults.onBegin = (): void => {
      this.leaks.review();
      owners.noteUse(mmu.cr2);
      mmu.shortcuts.forgetMoved();
    };
    faults.onEnd = (address): void => {
      pages.resolved(address);
      mmu.shortcuts.forgetMoved();
    };
    mmu.observer = this;
    mmu.shortcuts.forgetAll();
  }

  get stats(): AnyStatistics {
    const { counts, tables } = this.pages;
    return tables.first
      ? {
          ...counts,
          tablePagesInUse: tables.count,
        }
      : {};
  }

  mappingIn(frame: number): FrameMapping | undefined {
    const page = this.pages.frameAt(frame * PAGE_SIZE).pages.at(-1);
    return page?.place && { pid: page.pid, page: page.address, entry: entryOf(page.place) };
  }

  /** Call it at the end of a run that has gone well. */
  finish(): void {
    this.pages.stale?.finish();
    this.leaks.review();
  }

  walking(address: VirtualAddress, directoryEntry: PhysicalAddress, tableEntry: PhysicalAddress): void {
    this.uncleared?.walking(address, directoryEntry, tableEntry);
  }

  translated(address: VirtualAddress, write: boolean, entry: number, isCached: boolean): Unseen {
    return this.pages.translated(address, write, entry, isCached);
  }

  stored(address: PhysicalAddress, before: number): void {
    this.pages.tables.stored(address, before);
  }

  invalidated(address: VirtualAddress): void {
    this.pages.invalidated(address);
  }

  flushed(): void {
    this.pages.flushed();
    if (this.pages.tables.current) this.owners.loaded();
  }
}
