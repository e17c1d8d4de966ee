// Learns where a kernel has copied each evicted page to. If the page's own process then writes there, it has freed the
// page or changed it by that way, whatever its functions are called.

import { WORD } from "../../../kernel/include/layouts.ts";
import { ESP } from "../../../machine/cpu/registers.ts";
import { Unseen } from "../../../machine/mmu-observer.ts";
import { entryBase } from "../../../machine/page-table.ts";
import type { PhysicalAddress } from "../../../machine/ram.ts";
import { PAGE_OFFSET, PAGE_SHIFT, PAGE_SIZE } from "../../../machine/ram.ts";
import type { LiveTarget } from "../../state/target.ts";
import type { PageFaults } from "./page-faults.ts";
import type { PageListener } from "./pages.ts";
import type { Page } from "./records.ts";

export class BackingStores implements Partial<PageListener> {
  /** The page whose frame the handler has begun to read. The next write that it makes is the copy's. */
  private copying: Page | undefined;
  /** By the address of a page of the store. */
  private readonly stored = new Map<PhysicalAddress, Set<Page>>();
  /** Those that the handler has been let write unseen. */
  private opened: PhysicalAddress[] = [];

  constructor(
    private readonly target: LiveTarget,
    private readonly faults: PageFaults,
    private readonly doubt: (page: Page) => void,
  ) {}

  copied(page: Page): void {
    if (!this.faults.isOpen) return;
    this.copying = page;
    this.target.machine.mmu.shortcuts.forgetWrites();
  }

  reached(address: PhysicalAddress, write: boolean): Unseen {
    const base = entryBase(address);
    const esp = this.target.machine.cpu.registers[ESP] >>> 0;
    if (write && this.copying && Math.abs(address - esp) > PAGE_SIZE) {
      // The copy has only just begun, so one that is far into a page runs on into the next.
      for (const each of (address & PAGE_OFFSET) < 4 * WORD ? [base] : [base, base + PAGE_SIZE])
        this.add(each, this.copying);
      this.copying = undefined;
    }
    const pages = this.stored.get(base);
    if (!pages) return this.copying && !write ? Unseen.Reads : Unseen.All;
    if (!write) return Unseen.Reads;
    if (this.faults.isOpen) this.opened.push(base);
    else {
      for (const page of pages) if (page.pid === this.target.currentPid) this.doubt(page);
      this.stored.delete(base);
    }
    return Unseen.All;
  }

  handled(): void {
    for (const base of this.opened) this.target.machine.mmu.shortcuts.forget(base >>> PAGE_SHIFT);
    this.opened = [];
    this.copying = undefined;
  }

  private add(base: PhysicalAddress, page: Page): void {
    const pages = this.stored.get(base) ?? new Set();
    // A buffer that every page passes through is no store.
    if (pages.size === 4) pages.clear();
    this.stored.set(base, pages.add(page));
  }
}
