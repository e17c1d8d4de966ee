// Finds frames that a process still has after it has ended.
//
// Many kernels free a frame only in a table of their own, and leave its entry as it was. So an entry proves nothing,
// unless `kill` has changed too few of the kernel's variables to have noted the frames, or the kernel goes on to
// evict other pages while those frames lie unused.

import { MIB } from "../../../kernel/core/config.ts";
import { hex } from "../../../kernel/include/hex.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import type { Address, Pid } from "../../../kernel/include/types.ts";
import { ESP } from "../../../machine/cpu/registers.ts";
import { follow } from "../../../machine/page-table.ts";
import type { PhysicalAddress } from "../../../machine/ram.ts";
import { TWO_LEVEL } from "../../../machine/table-format.ts";
import { counted } from "../../base/text/wording.ts";
import type { Site } from "../../findings/site.ts";
import { labelOf } from "../../state/processes.ts";
import type { Ledger } from "../../watch/check/ledger.ts";
import { isKernelVariable } from "../../watch/check/stray-accesses.ts";
import { functionNamed } from "../kernel-file.ts";
import type { BootedKernel } from "../target.ts";
import type { Owners } from "./owners.ts";
import type { PageListener, Pages } from "./pages.ts";
import type { Reporter } from "./paging-watch.ts";
import type { Placement } from "./records.ts";
import { entryOf, type Frame, frameName, type Page, type Space } from "./records.ts";

/** The clock's variables and the console's change at any time. */
const BUSY = /^(clktime|count1000|ctr1000?|preempt|Defer|ttytab|tty)$/;
const EVICTIONS_TO_PROVE = 3;
const MOST_COMPARED = 4 * MIB;

interface Holding {
  readonly frame: Frame;
  readonly what: "page" | "table" | "directory";
  /** The page that the frame had last, when its process ended. */
  readonly last: Page | undefined;
  /** The entry that leads to it. */
  readonly entry?: PhysicalAddress;
}

interface Estate {
  readonly label: string;
  readonly site: Site;
  readonly holdings: readonly Holding[];
  /** Whether `kill` may have freed them. */
  readonly mayBeFree: boolean;
  evictions: number;
}

export class FrameLeaks implements Partial<PageListener> {
  private estates: Estate[] = [];
  /** By the pid that is being killed: the kernel's data as `kill` began. */
  private readonly before: (Map<Address, Uint8Array> | undefined)[] = [];
  private dying: { pid: Pid; label: string; site: Site; space: Space }[] = [];
  /** Whether the kernel is seen to take tables and pages from the same frames. */
  private isMixed = false;
  private readonly tableFrames = new Set<PhysicalAddress>();

  constructor(
    private readonly target: BootedKernel,
    private readonly pages: Pages,
    private readonly owners: Owners,
    private readonly ledger: Ledger | undefined,
    private readonly report: Reporter | undefined,
  ) {
    const kill = functionNamed(target.code, "kill");
    if (kill !== undefined && report) target.pc.system.addProbe(kill, () => this.killing());
    target.listen({
      ending: (pid): void => this.ending(pid),
      switched: (): void => this.settle(),
      evicted: (): void => this.evicted(),
    });
  }

  placed(_: Page, { frame }: Placement): void {
    this.isMixed ||= this.tableFrames.has(frame.address);
  }

  /** Call it at each page fault, and at the end of the run. */
  review(): void {
    this.settle();
    if (this.estates.length > 0) this.judge(({ mayBeFree }) => !mayBeFree);
  }

  private killing(): void {
    const { target } = this;
    const pid = target.wordAt(target.currentPid, (target.machine.cpu.registers[ESP] >>> 0) + WORD) ?? 0;
    if (!this.owners.spaceOf(pid)) return;
    const variables = target.code.elf.symbols.filter(
      ({ kind, name, address }) =>
        kind === "object" &&
        address >= target.code.end &&
        !BUSY.test(name) &&
        !isKernelVariable(target.layout, address),
    );
    const blocks = (this.ledger?.liveBlocks() ?? []).filter(({ source }) => source === "getmem");
    const extents = [...variables, ...blocks.map(({ start, size }) => ({ address: start, size }))];
    const compared = extents.filter(
      ({ address, size }) => size <= MOST_COMPARED && target.ram.contains(address, size),
    );
    this.before[pid] = new Map(
      compared.map(({ address, size }) => [address, target.ram.read(address, size).slice()]),
    );
  }

  private ending(pid: Pid): void {
    const { target } = this;
    const space = this.owners.spaceOf(pid);
    if (!space?.users.delete(pid)) return;
    for (const page of space.pages.values()) if (page.pid === pid) this.pages.discard(page);
    if (space.users.size === 0 && space !== this.pages.tables.first)
      this.dying.push({ pid, label: labelOf(target, pid), site: target.site(), space });
  }

  /** `kill` has finished with each process that has ended, and whose directory has left CR3. */
  private settle(): void {
    const { tables } = this.pages;
    for (const { pid, label, site, space } of this.dying.filter((each) => each.space !== tables.current)) {
      if (tables.spaces.get(space.directory) !== space || space.users.size > 0) continue;
      const holdings = this.holdingsOf(space);
      const mapped = holdings.filter(({ what }) => what === "page").length;
      const mayBeFree = mapped === 0 || this.changedBits(pid) >= mapped;
      tables.drop(space);
      for (const { frame } of holdings) frame.reset();
      this.target.machine.mmu.shortcuts.forgetAll();
      if (this.report) this.estates.push({ label, site, holdings, mayBeFree, evictions: 0 });
    }
    if (this.dying.length > 0) this.dying = this.dying.filter(({ space }) => space === tables.current);
  }

  private holdingsOf(space: Space): Holding[] {
    const holding = (address: PhysicalAddress, what: Holding["what"], entry?: PhysicalAddress): Holding => {
      const frame = this.pages.frameAt(address);
      if (what !== "page") this.tableFrames.add(address);
      this.isMixed ||= what !== "page" && frame.last !== undefined;
      return { frame, what, last: frame.last, entry };
    };
    const ownTables = space.tables.flatMap((table, index) =>
      table?.links.length === 1 ? holding(table.address, "table", space.directory + index * WORD) : [],
    );
    const ownPages = [...space.pages.values()].flatMap(({ place }) =>
      place?.frame.pages.length === 1 && place.table.links.length === 1
        ? holding(place.frame.address, "page", entryOf(place))
        : [],
    );
    return [...ownPages, ...ownTables, holding(space.directory, "directory")];
  }

  private changedBits(pid: Pid): number {
    const before = this.before[pid];
    this.before[pid] = undefined;
    let bits = before ? 0 : Infinity;
    for (const [address, old] of before ?? []) {
      const now = this.target.ram.read(address, old.length);
      if (Buffer.compare(old, now) === 0) continue;
      for (let at = 0; at < old.length; at++)
        for (let changed = old[at] ^ now[at]; changed !== 0; changed &= changed - 1) bits++;
    }
    return bits;
  }

  private evicted(): void {
    if (this.estates.length > 0) this.judge((estate) => ++estate.evictions >= EVICTIONS_TO_PROVE);
  }

  private judge(isDue: (estate: Estate) => boolean): void {
    const due = this.estates.filter(isDue);
    this.estates = this.estates.filter((estate) => !due.includes(estate));
    for (const { label, site, holdings, mayBeFree } of due) {
      const kept = holdings.filter(
        (holding) => this.isKept(holding) && (holding.what === "page" || !mayBeFree || this.isMixed),
      );
      if (kept.length === 0 || (!mayBeFree && kept[0].what !== "page")) continue;
      const count = (what: Holding["what"]): number => kept.filter((holding) => holding.what === what).length;
      const parts = [
        count("page") > 0 && counted(count("page"), "page"),
        count("table") > 0 && counted(count("table"), "page table"),
        count("directory") > 0 && "its page directory",
      ].filter((part) => part !== false);
      const [{ frame, what, last }] = kept;
      const first = what === "page" && last ? `the page at ${hex(last.address)}` : `its ${what}`;
      this.report?.({
        kind: "frame-leak",
        severity: "warning",
        message: `${label} ended here, but still has ${new Intl.ListFormat("en-GB").format(parts)} in frames`,
        address: frame.address,
        site,
        notes: [
          `${frameName(frame.address)} holds ${first}`,
          mayBeFree
            ? "the kernel has since evicted other pages, and has not used these frames"
            : "fewer frames are left for the other processes",
        ],
      });
    }
  }

  private isKept({ frame, last, entry }: Holding): boolean {
    const isLinked = entry === undefined || follow(this.target.ram, TWO_LEVEL, entry) === frame.address;
    return isLinked && frame.writes === 0 && frame.last === last && !this.pages.tables.has(frame.address);
  }
}
