// Finds accesses that go by a translation in the TLB after the kernel has changed the entry that it came from.

import { hex } from "../../../kernel/include/hex.ts";
import { Unseen } from "../../../machine/mmu-observer.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { entryBase, PTE_ACCESSED, PTE_DIRTY, PTE_WRITE } from "../../../machine/page-table.ts";
import { PAGE_SHIFT } from "../../../machine/ram.ts";
import { NO_SLOT } from "../../../machine/tlb.ts";
import type { Observation } from "../../findings/findings.ts";
import type { Site } from "../../findings/site.ts";
import type { LiveTarget } from "../../state/target.ts";
import { LEADS } from "./live-tables.ts";
import type { PageFaults } from "./page-faults.ts";
import type { Reporter } from "./paging-watch.ts";
import { frameName, pageName } from "./records.ts";

/** What a cached translation has, and its entry no longer does. The worst comes first. */
const LOSSES = ["frame", "write", "modify", "use"] as const;
type Loss = (typeof LOSSES)[number];

const CONSEQUENCES: Readonly<Record<Loss, string>> = {
  frame: "the process goes on using the old frame, whatever is put there, and takes no fault",
  write: "the write goes through, and takes no fault",
  modify: "the CPU does not set the modify bit again, so the page will look clean and this write may be lost",
  use: "the CPU does not set the use bit again, so the page will look idle and may be evicted too soon",
};

interface Suspect {
  /** The store that caused each loss. */
  readonly stores: Partial<Record<Loss, Site>>;
  /** An `invlpg` of some other page, since the first of them. */
  invlpg?: Invlpg;
}

interface Invlpg {
  readonly address: VirtualAddress;
  readonly site: Site;
  /** If a variable lies at that address: the page whose address it holds. */
  readonly meant: VirtualAddress | undefined;
}

export class StaleTlb {
  /** By the address of the page. */
  private readonly suspects = new Map<VirtualAddress, Suspect>();
  /** The latest, if it named a variable. Some kernels run it just before they change the entry. */
  private misdirected: Invlpg | undefined;
  /** The first such `invlpg`. It is reported at the end, if no access has shown the harm. */
  private latent: Observation | undefined;
  private hasFoundError = false;

  constructor(
    private readonly target: LiveTarget,
    private readonly faults: PageFaults,
    private readonly report: Reporter,
  ) {}

  /** After a store to an entry that decides a page of the current directory. */
  changed(page: VirtualAddress): void {
    const { mmu } = this.target.machine;
    const slot = mmu.tlb.find(mmu.cr3, page >>> PAGE_SHIFT);
    const losses = slot === NO_SLOT ? [] : this.lossesOf(page, mmu.tlb.entries[slot]);
    if (losses.length === 0) return;
    const suspect = this.suspects.get(page) ?? { stores: {} };
    for (const loss of losses) suspect.stores[loss] ??= this.target.site();
    if (this.misdirected?.meant === page) suspect.invlpg = this.misdirected;
    this.suspects.set(page, suspect);
    mmu.shortcuts.forget(page >>> PAGE_SHIFT);
  }

  flushed(): void {
    if (this.suspects.size > 0) this.suspects.clear();
    this.misdirected = undefined;
  }

  /** `isPaged` says whether a page of the current directory has ever been given a frame. */
  invalidated(address: VirtualAddress, isPaged: (page: VirtualAddress) => boolean): void {
    const { target } = this;
    this.misdirected = undefined;
    if (this.suspects.delete(entryBase(address))) return;
    const isVariable = target.machine.mmu.peek(address, false) === address;
    const held = entryBase((isVariable && target.wordAt(target.currentPid, address)) || 0);
    const invlpg = { address, site: target.site(), meant: isPaged(held) ? held : undefined };
    for (const [page, suspect] of this.suspects)
      if (invlpg.meant === page || !suspect.invlpg) suspect.invlpg = invlpg;
    if (invlpg.meant === undefined) return;
    this.misdirected = invlpg;
    this.latent ??= {
      kind: "stale-tlb",
      topic: "invlpg",
      severity: "warning",
      message: `this invlpg is for ${this.nameOf(invlpg, held)}`,
      address,
      site: invlpg.site,
      notes: [
        `${pageName(target, { address: held, pid: target.currentPid })} can stay in the TLB after it has lost its frame, though no access met that in this run`,
        'write asm volatile("invlpg (%0)" : : "r"(address) : "memory")',
      ],
    };
  }

  /** Call it at the end of the run. */
  finish(): void {
    if (this.latent && !this.hasFoundError) this.report(this.latent);
  }

  translated(address: VirtualAddress, write: boolean, entry: number, isCached: boolean): Unseen {
    const page = entryBase(address);
    const suspect = this.suspects.size > 0 ? this.suspects.get(page) : undefined;
    if (!suspect) return Unseen.All;
    const losses = isCached ? this.lossesOf(page, entry) : [];
    const loss = losses.find((each) => write || each === "frame" || each === "use");
    // The handler's own accesses, such as those that copy a page out, are no use that a policy should count.
    if ((loss === "use" || loss === "modify") && this.faults.isOpen) return Unseen.All;
    if (loss && suspect.stores[loss]) this.report(this.describe(address, write, entry, loss, suspect));
    if (loss) suspect.stores[loss] = undefined;
    this.hasFoundError ||= loss === "frame";
    if (!write && loss !== "frame" && losses.some((each) => each !== "use")) return Unseen.Reads;
    this.suspects.delete(page);
    return Unseen.All;
  }

  private lossesOf(page: VirtualAddress, cached: number): Loss[] {
    const now = this.target.machine.mmu.entryInTables(page);
    if ((cached ^ now) & LEADS) return ["frame"];
    // No policy looks at the bits of the identity map.
    const lost = cached & ~now & (entryBase(cached) === page ? PTE_WRITE : -1);
    const bits: Readonly<Record<Loss, number>> = {
      frame: 0,
      write: PTE_WRITE,
      modify: PTE_DIRTY,
      use: PTE_ACCESSED,
    };
    return LOSSES.filter((loss) => lost & bits[loss]);
  }

  private describe(
    address: VirtualAddress,
    write: boolean,
    entry: number,
    loss: Loss,
    { stores, invlpg }: Suspect,
  ): Observation {
    const { target } = this;
    const page = pageName(target, { address, pid: target.currentPid });
    const frame = frameName(entryBase(entry));
    const isError = loss === "frame" || loss === "write";
    const messages: Readonly<Record<Loss, string>> = {
      frame: `this store took ${frame} from ${page}`,
      write: `this store made ${page}, in ${frame}, read-only`,
      modify: `this store cleared the modify bit of ${page}, in ${frame}`,
      use: `this store cleared the use bit of ${page}, in ${frame}`,
    };
    const missed = invlpg && {
      message: `an invlpg ran meanwhile, but for ${this.nameOf(invlpg, entryBase(address))},`,
      site: invlpg.site,
    };
    return {
      kind: "stale-tlb",
      topic: `stale-tlb ${isError}`,
      severity: isError ? "error" : "warning",
      message: `${messages[loss]}, but the TLB kept the old entry`,
      address,
      site: stores[loss],
      related: [
        { message: `a ${write ? "write" : "read"} of ${hex(address)} then used it`, site: target.site() },
        ...(missed ? [missed] : []),
      ],
      notes: [
        CONSEQUENCES[loss],
        `after the store, run invlpg on ${hex(entryBase(address))}, or load CR3 again`,
      ],
    };
  }

  /** Inline assembly often passes the variable that holds the address of `page`, in place of that address. */
  private nameOf({ address, meant }: Invlpg, page: VirtualAddress): string {
    const name = this.target.code?.symbolizer.objectAt(address)?.name;
    const variable = name ? `the variable ${name}` : "a variable";
    return meant === page
      ? `${hex(address)}, where ${variable} lies, and not for ${hex(page)}, which it holds`
      : `the page at ${hex(entryBase(address))}`;
  }
}
