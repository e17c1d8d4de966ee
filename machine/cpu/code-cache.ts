// Translations, kept by the frame that their bytes came from, and dropped when those bytes change.

import type { Mmu } from "../mmu.ts";
import { UNMAPPED } from "../page-table.ts";
import { PAGE_OFFSET, PAGE_SHIFT, PAGE_SIZE, type PhysicalAddress, type Ram } from "../ram.ts";
import type { Hint } from "../shadow/monitor.ts";
import { CAN_READ } from "../shortcuts.ts";
import { decode, type InstructionSet, type Undecodable } from "./decode.ts";
import type { Instruction } from "./instruction.ts";
import { MAX_INSTRUCTION_BYTES } from "./instruction.ts";
import type { RegionCode } from "./region-runner.ts";
import type { Step } from "./translate/step.ts";

/** Past this weight everything is dropped, which bounds memory. An instruction weighs 1. */
const MAX_WEIGHT = 100_000;
const PAGE_WEIGHT = 100;
const MAX_TARGETS = 8;
/** Fewer lost bets than this cost less than translating again would. */
const MAX_SURPRISES = 500;

/** See `Cpu.addProbe`. */
export type Probe = () => void;

interface InstalledRegion {
  readonly code: RegionCode;
  readonly sites: readonly Site[];
}

/** What is known of the instruction at one address. */
export class Site {
  step: Step | undefined = undefined;
  /** For an instruction that runs over into the next page: the bytes there that `step` was made from. */
  tail: Uint8Array | undefined = undefined;
  /** A region with a block that starts here, and the number of that block. */
  region: RegionCode | undefined = undefined;
  block = 0;
  /** Whether that region is as large as one may be. */
  regionIsFull = false;
  /** The regions that have the instruction, at the start of a block or within one. */
  private regions: InstalledRegion[] = [];
  /** What the monitor has said of it. */
  hint: Hint | undefined = undefined;
  /** The bets that it has lost, and those that it had lost when its oldest region was made. */
  lostBets = 0;
  private expectedLosses = 0;
  private surprises = 0;
  /** How often its step has run. */
  runs = 0;
  /** How often that was because a region could not do it. */
  giveUps = 0;
  /** How often a jump has led here. */
  arrivals = 0;
  /** How often its step has jumped, and how often it has not. */
  taken = 0;
  notTaken = 0;
  /** The first few places that its step has jumped to. */
  readonly targets: number[] = [];

  /** Only the dispatcher calls a probe, so a region can start at one, but never run into one. */
  constructor(public probe: Probe | undefined) {}

  get inRegion(): boolean {
    return this.regions.length > 0;
  }

  join(region: InstalledRegion): void {
    if (!this.inRegion) this.expectedLosses = this.lostBets;
    this.regions.push(region);
  }

  /** Regions that keep losing a bet are dropped, and will be made again without it. Returns whether any was. */
  noteLostBets(bets: number): boolean {
    this.lostBets |= bets;
    if ((bets & ~this.expectedLosses) === 0 || !this.inRegion || ++this.surprises < MAX_SURPRISES)
      return false;
    this.surprises = 0;
    this.dropRegions();
    return true;
  }

  dropRegions(): void {
    for (const region of this.regions) for (const site of region.sites) site.leave(region);
  }

  private leave(region: InstalledRegion): void {
    this.regions = this.regions.filter((other) => other !== region);
    if (this.region !== region.code) return;
    this.region = undefined;
    this.regionIsFull = false;
  }

  noteJump(taken: boolean, target: number): void {
    if (taken) this.taken++;
    else this.notTaken++;
    if (this.targets.length < MAX_TARGETS && !this.targets.includes(target)) this.targets.push(target);
  }
}

/** The code in one frame. */
export class CodePage {
  /** By offset. */
  readonly sites = new Array<Site | undefined>(PAGE_SIZE);
  /** Nonzero for each byte that has been decoded. */
  readonly decoded = new Uint8Array(PAGE_SIZE);
  /** A region may have code from several pages. When this page is dropped, so are those others. */
  readonly linked = new Set<CodePage>();

  /** Regions contain addresses, so they are good for one virtual page only. */
  constructor(
    readonly virtualPage: number,
    readonly frame: PhysicalAddress,
    readonly bytes: Uint8Array,
    private readonly cache: CodeCache,
  ) {}

  link(other: CodePage): void {
    this.linked.add(other);
    other.linked.add(this);
  }

  siteAt(offset: number): Site {
    this.sites[offset] ??= new Site(this.cache.probes.get((this.virtualPage << PAGE_SHIFT) | offset));
    return this.sites[offset];
  }

  decodeAt(offset: number): Instruction | Undecodable {
    const result = decode(this.bytes, offset, this.cache.instructions);
    this.decoded.fill(1, offset, offset + result.length);
    this.cache.weight++;
    return result;
  }

  /** For an instruction that runs over into the next page. */
  decodeInto(next: CodePage, offset: number): Instruction | Undecodable {
    const bytes = Uint8Array.of(
      ...this.bytes.subarray(offset),
      ...next.bytes.subarray(0, MAX_INSTRUCTION_BYTES),
    );
    const result = decode(bytes, 0, this.cache.instructions);
    this.decoded.fill(1, offset);
    next.decoded.fill(1, 0, Math.max(offset + result.length - PAGE_SIZE, 0));
    return result;
  }
}

export class CodeCache {
  weight = 0;
  /** Those of the platform, if there is one. */
  instructions: InstructionSet | undefined = undefined;
  /** By signed address. */
  readonly probes = new Map<number, Probe>();
  /** By frame number. */
  private readonly pages: (CodePage | undefined)[];

  constructor(
    private readonly ram: Ram,
    private readonly mmu: Mmu,
    private readonly onDrop: () => void,
  ) {
    this.pages = new Array(ram.codePages.length);
    ram.onCodeWrite = (address, length): void => this.overwrite(address, length);
  }

  /** The page that holds the code at `eip`, if any of it has been run. */
  find(eip: number, physical: PhysicalAddress): CodePage | undefined {
    const page = this.pages[physical >>> PAGE_SHIFT];
    return page !== undefined && page.virtualPage === eip >>> PAGE_SHIFT ? page : undefined;
  }

  /** The page that a fetch would reach now, if that fetch would change nothing in the MMU. */
  readonly findMapped = (eip: number): CodePage | undefined => {
    const { shortcuts } = this.mmu;
    return shortcuts.table[eip >>> PAGE_SHIFT] & CAN_READ
      ? this.find(eip, shortcuts.physical(eip))
      : undefined;
  };

  add(eip: number, physical: PhysicalAddress): CodePage {
    const frame = physical & ~PAGE_OFFSET;
    this.drop(this.pages[frame >>> PAGE_SHIFT]);
    const page = new CodePage(eip >>> PAGE_SHIFT, frame, this.ram.read(frame, PAGE_SIZE), this);
    this.weight += PAGE_WEIGHT;
    this.pages[frame >>> PAGE_SHIFT] = page;
    this.ram.codePages[frame >>> PAGE_SHIFT] = 1;
    // From now on a write to the frame must go through Ram, which reports it.
    this.mmu.shortcuts.forgetFrame(frame);
    return page;
  }

  /** Where there is a probe already, the new one is called after it. */
  addProbe(address: number, added: Probe): void {
    const earlier = this.probes.get(address);
    const both = (): void => {
      earlier?.();
      added();
    };
    const probe = earlier ? both : added;
    this.probes.set(address, probe);
    const physical = this.mmu.peek(address, false);
    const site =
      physical === UNMAPPED ? undefined : this.find(address, physical)?.sites[address & PAGE_OFFSET];
    if (!site) return;
    site.probe = probe;
    if (site.inRegion) this.onDrop();
    site.dropRegions();
  }

  get isFull(): boolean {
    return this.weight > MAX_WEIGHT;
  }

  clear(): void {
    this.pages.fill(undefined);
    this.ram.codePages.fill(0);
    this.weight = 0;
    this.onDrop();
  }

  /** Data that merely shares a page with code leaves its translations alone. */
  private overwrite(start: PhysicalAddress, length: number): void {
    for (let address = start; address < start + length; address++) {
      const page = this.pages[address >>> PAGE_SHIFT];
      if (page?.decoded[address & PAGE_OFFSET]) this.drop(page);
    }
  }

  private drop(first: CodePage | undefined): void {
    if (!first) return;
    this.onDrop();
    const doomed = new Set([first]);
    for (const { frame, linked } of doomed) {
      this.pages[frame >>> PAGE_SHIFT] = undefined;
      this.ram.codePages[frame >>> PAGE_SHIFT] = 0;
      for (const page of linked) doomed.add(page);
    }
  }
}
