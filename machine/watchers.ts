// How tools see a program's loads and stores. A watched page loses its fast shortcuts, and the rest lose nothing.
import type { VirtualAddress } from "./page-table.ts";
import { PAGE_OFFSET, PAGE_SIZE } from "./ram.ts";
import { FAST_READ, FAST_WRITE, STACK_READ, STACK_WRITE } from "./shortcuts.ts";

/** Sees data accesses, and must not make any through the MMU itself. */
export interface Watcher {
  /** Whether a page of the current address space is of interest. Call `Mmu.rewatch` after the answer changes. */
  watches(pageAddress: VirtualAddress): boolean;
  /** Called once the access is sure not to fault, and before any byte changes. */
  access(address: VirtualAddress, size: number, write: boolean): void;
  /** Leaves out pushes, pops and operands at a fixed distance from EBP or ESP. */
  ignoresStack?: boolean;
}

export class Watchers {
  /** Whether any of them wants accesses to the stack too. */
  wantStack = false;
  private readonly all: Watcher[] = [];

  get exist(): boolean {
    return this.all.length > 0;
  }

  /** For `Mmu.addWatcher`, which also forgets the shortcuts that would bypass the newcomer. */
  add(watcher: Watcher): void {
    this.all.push(watcher);
    if (!watcher.ignoresStack) this.wantStack = true;
  }

  /** Tells the watchers of an access that has been translated. */
  announce(address: VirtualAddress, size: number, write: boolean, onStack: boolean): void {
    const firstPage = (address & ~PAGE_OFFSET) >>> 0;
    const lastPage = ((address + size - 1) & ~PAGE_OFFSET) >>> 0;
    for (let i = 0; i < this.all.length; i++) {
      const watcher = this.all[i];
      if (onStack && watcher.ignoresStack) continue;
      if (watcher.watches(firstPage) || (lastPage !== firstPage && watcher.watches(lastPage)))
        watcher.access(address >>> 0, size, write);
    }
  }

  /** Takes from the flags of a page's shortcut those that would let a watched access go unannounced. */
  restrict(page: number, allowed: number): number {
    let flags = allowed;
    for (const watcher of this.all) {
      if (!watcher.watches(page * PAGE_SIZE)) continue;
      flags &= ~(FAST_READ | FAST_WRITE | (watcher.ignoresStack ? 0 : STACK_READ | STACK_WRITE));
    }
    return flags;
  }
}
