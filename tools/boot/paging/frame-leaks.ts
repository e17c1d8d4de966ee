// Finds frames that a process still has after it has ended.
//
// Many kernels free a frame only in a table of their own, and leave its entry as it was. So an entry proves nothing,
// unless `kill` has changed too few of the kernel's variables to have noted the frames, or the kernel later runs
// short while those frames lie unused.

import type { Pid } from "../../../kernel/include/types.ts";
import { follow } from "../../../machine/page-table.ts";
import type { PhysicalAddress } from "../../../machine/ram.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import { TWO_LEVEL } from "../../../machine/table-format.ts";
import type { Site } from "../../findings/site.ts";
import { directoriesOf } from "../../state/directories.ts";
import { labelOf } from "../../state/processes.ts";
import type { Ledger } from "../../watch/check/ledger.ts";
import { functionNamed } from "../kernel-file.ts";
import type { BootedKernel } from "../target.ts";
import type { Holding } from "./holdings.ts";
import { holdingsOf, leakOf } from "./holdings.ts";
import { KernelData } from "./kernel-data.ts";
import type { Owners } from "./owners.ts";
import type { PageListener, Pages } from "./pages.ts";
import type { Reporter } from "./paging-watch.ts";
import type { Page, Placement, Space } from "./records.ts";

/** A kernel may keep a page that no one maps, but a clock that goes round this often would take it. */
const LAPS_TO_PROVE = 3;
/** So many frames may have been taken, and not yet be mapped. */
const FRAMES_ON_THEIR_WAY = 1;
const MOST_ESTATES = 8;

/** How things were as `kill` began. */
interface Kill {
  readonly site: Site;
  readonly holdings: readonly Holding[];
  readonly data: KernelData;
}

interface Estate {
  readonly label: string;
  readonly site: Site;
  /** What the process had before `kill`, and what it has after. */
  readonly formerly: readonly Holding[];
  holdings: readonly Holding[];
  /** Whether `kill` may have freed them. */
  readonly mayBeFree: boolean;
  /** How many evictions in a row its frames would have saved. */
  evictions: number;
  /** The highest frame that had ever been used, when one of these was first seen in use again. */
  highestAtReuse?: PhysicalAddress;
}

export class FrameLeaks implements Partial<PageListener> {
  private estates: Estate[] = [];
  /** By the pid that is being killed. */
  private readonly kills: (Kill | undefined)[] = [];
  private dying: { pid: Pid; label: string; site: Site; space: Space }[] = [];
  /** What the kernel is seen to take from the same frames as pages. */
  private readonly amongPages = new Set<Holding["what"]>(["page"]);
  private readonly formerUses = new Map<PhysicalAddress, Holding["what"]>();
  /** The most frames that have held pages, the most that have held anything, and the highest address among them. */
  private readonly peak = { pages: 0, frames: 0, address: 0 };

  constructor(
    private readonly target: BootedKernel,
    private readonly pages: Pages,
    private readonly owners: Owners,
    private readonly ledger: Ledger | undefined,
    private readonly report: Reporter | undefined,
  ) {
    const kill = functionNamed(target.code, "kill");
    if (kill !== undefined && report) target.machine.cpu.addProbe(kill, () => this.killing());
    target.listen({
      ending: (pid): void => this.ending(pid),
      switched: (): void => this.settle(),
      evicted: (): void => this.evicted(),
    });
  }

  placed(_: Page, { frame }: Placement): void {
    const { peak, pages } = this;
    this.amongPages.add(this.formerUses.get(frame.address) ?? "page");
    peak.pages = Math.max(peak.pages, pages.counts.framesInUse + Number(frame.pages.length === 0));
    peak.frames = Math.max(
      peak.frames,
      pages.counts.framesInUse + Number(frame.pages.length === 0) + pages.tables.count,
    );
    peak.address = Math.max(peak.address, frame.address);
  }

  /** Call it at each page fault, and at the end of the run. */
  review(): void {
    const { peak } = this;
    const { tables } = this.pages;
    this.settle();
    if (this.estates.length === 0) return;
    for (const [what, addresses] of [
      ["table", tables.tables.keys()],
      ["directory", tables.spaces.keys()],
    ] as const)
      for (const address of addresses) {
        const former = this.formerUses.get(address) ?? what;
        if (this.pages.frameAt(address).last || this.amongPages.has(former)) this.amongPages.add(what);
        if (this.amongPages.has(what) && tables.first?.directory !== address)
          peak.address = Math.max(peak.address, address);
      }
    this.judge((estate) => !estate.mayBeFree || this.isPassedOver(estate));
  }

  /** An allocator that has gone back to freed frames would not go on to new ones, while any were left. */
  private isPassedOver(estate: Estate): boolean {
    const isReused = ({ frame, last, what }: Holding): boolean =>
      this.amongPages.has(what) && (frame.last !== last || this.pages.tables.has(frame.address));
    if (estate.highestAtReuse === undefined && estate.formerly.some(isReused))
      estate.highestAtReuse = Math.max(
        this.peak.address,
        ...(directoriesOf(this.target)?.values() ?? []),
        ...this.pages.tables.tables.keys(),
      );
    return this.peak.address > (estate.highestAtReuse ?? Infinity) + FRAMES_ON_THEIR_WAY * PAGE_SIZE;
  }

  private killing(): void {
    const { target } = this;
    const pid = target.calls.argumentAtEntry(0);
    const space = this.owners.spaceOf(pid);
    if (!space) return;
    this.kills[pid] = {
      site: target.site(),
      holdings: this.holdingsOf(space),
      data: new KernelData(target, this.ledger),
    };
  }

  private ending(pid: Pid): void {
    const { target } = this;
    const space = this.owners.spaceOf(pid);
    if (!space?.users.delete(pid)) return;
    for (const page of space.pages.values()) if (page.pid === pid) this.pages.discard(page);
    if (space.users.size === 0 && space !== this.pages.tables.first)
      this.dying.push({
        pid,
        label: labelOf(target, pid),
        site: this.kills[pid]?.site ?? target.site(),
        space,
      });
  }

  /** `kill` has finished with each process that has ended, and whose directory has left CR3. */
  private settle(): void {
    if (this.dying.length === 0) return;
    const { tables } = this.pages;
    for (const { pid, label, site, space } of this.dying.filter((each) => each.space !== tables.current)) {
      if (tables.spaces.get(space.directory) !== space || space.users.size > 0) continue;
      const holdings = this.holdingsOf(space);
      const kill = this.kills[pid];
      this.kills[pid] = undefined;
      const mapped = holdings.filter(({ what }) => what === "page").length;
      const mayBeFree = mapped === 0 || !kill || kill.data.countChangedBits() >= mapped;
      tables.drop(space);
      // A frame that this process had is not one that an earlier process has kept.
      const frames = new Set(holdings.map(({ frame }) => frame));
      for (const estate of this.estates)
        estate.holdings = estate.holdings.filter(({ frame }) => !frames.has(frame));
      for (const frame of frames) this.pages.rewatch(frame);
      if (this.report && this.estates.length < MOST_ESTATES)
        this.estates.push({
          label,
          site,
          formerly: kill?.holdings ?? holdings,
          holdings,
          mayBeFree,
          evictions: 0,
        });
    }
    this.dying = this.dying.filter(({ space }) => space === tables.current);
  }

  private holdingsOf(space: Space): Holding[] {
    const holdings = holdingsOf(space, this.pages);
    for (const { frame, what } of holdings) {
      this.formerUses.set(frame.address, what);
      if (frame.last) this.amongPages.add(what);
    }
    return holdings;
  }

  private evicted(): void {
    const { counts, tables } = this.pages;
    // A kernel may evict while it has free frames, but only to keep to a limit, which it will have reached before.
    const pages = counts.framesInUse + 1;
    const shortfall = Math.min(this.peak.pages - pages, this.peak.frames - pages - tables.count);
    if (this.estates.length === 0) return;
    for (const estate of this.estates) {
      const kept = estate.holdings.filter((each) => this.isKept(each)).length;
      estate.evictions = shortfall >= kept ? estate.evictions + 1 : 0;
    }
    this.judge(({ evictions }) => evictions >= LAPS_TO_PROVE * this.peak.pages);
  }

  private judge(isDue: (estate: Estate) => boolean): void {
    const due = this.estates.filter(isDue);
    this.estates = this.estates.filter(
      (estate) => !due.includes(estate) && estate.holdings.some((each) => this.isKept(each)),
    );
    for (const { label, site, holdings, mayBeFree } of due) {
      const kept = holdings.filter(
        (holding) =>
          this.isKept(holding) && (mayBeFree ? this.amongPages.has(holding.what) : this.isLinked(holding)),
      );
      if (kept.length > 0 && (mayBeFree || kept[0].what === "page"))
        this.report?.(leakOf(kept, label, site, mayBeFree));
    }
  }

  private isKept({ frame, last }: Holding): boolean {
    return frame.writes === 0 && frame.last === last && !this.pages.tables.has(frame.address);
  }

  private isLinked({ frame, entry }: Holding): boolean {
    return entry === undefined || follow(this.target.ram, TWO_LEVEL, entry) === frame.address;
  }
}
