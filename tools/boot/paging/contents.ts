// Finds the read by which a process gets back something other than it wrote, after its page was evicted and restored.

import { hex } from "../../../kernel/include/hex.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import { Unseen } from "../../../machine/mmu-observer.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { entryBase } from "../../../machine/page-table.ts";
import { PAGE_SHIFT } from "../../../machine/ram.ts";
import type { Observation } from "../../findings/findings.ts";
import type { Site } from "../../findings/site.ts";
import type { BootedKernel } from "../target.ts";
import type { PageFaults } from "./page-faults.ts";
import type { PageListener, Pages } from "./pages.ts";
import type { Reporter } from "./paging-watch.ts";
import type { Eviction, Placement } from "./records.ts";
import { type Frame, frameName, indexIn, type Page, pageName } from "./records.ts";
import type { Snapshot, Written } from "./written-bytes.ts";
import { lostIn, NOTHING, snapshotOf, wordsOf, writtenAt, writtenSince } from "./written-bytes.ts";

/** A kernel's functions are known only by their names. After one of these, a page may hold anything. */
const RELEASES = /free|unmap|release|dealloc|discard|drop|destroy|delete|remove|forget|mmap/i;
/** These are called all the time for other memory, so they count only if they are given a page's address. */
const GENERAL = /^(freemem|freebuf|semdelete|sdelete)$/;
export const SHARES = /mmap|shm|share|alias/i;
const ONLY_STORES = /^(mov|stos|push|set|f)/;
/** The most numbers to keep of what was written, which is 128 MiB. Beyond that, an evicted page is not checked. */
const MOST_KEPT = 1 << 24;
const MOST_ENDED = 2048;

interface Contents {
  written: Written;
  /** How its frame began. Undefined while it has none, and once `written` is up to date. */
  start: Snapshot | undefined;
  /** The words that have come back wrong, and have not been written since. */
  lost: Map<number, number> | undefined;
  wasModified: boolean;
  wasCopied: boolean;
  /** Whether what is lost was never copied out. */
  wasDropped: boolean;
  /** Of the whole page, as it entered or left its frame, whichever was later. */
  hash: number;
  /** The pages of other processes with whose bytes it has been filled, and so seems to share a backing store. */
  readonly sources: Set<Page>;
  /** What to say of the last eviction that lost something. */
  story: Pick<Observation, "related" | "notes"> | undefined;
}

export class PageContents implements Partial<PageListener> {
  private readonly all = new Map<Page, Contents>();
  /** Those of pages that have been unmapped. Another page may still get their bytes from a store that they shared. */
  private readonly ended: [Page, Contents][] = [];
  private readonly byHash = new Map<number, Page>();
  /** Pages that share a frame. Each may be written through the other. */
  private readonly aliased = new WeakSet<Page>();
  private hasShared = false;
  private kept = 0;

  constructor(
    private readonly target: BootedKernel,
    private readonly pages: Pages,
    private readonly faults: PageFaults,
    private readonly report: Reporter,
  ) {}

  began(): void {
    const { code, machine } = this.target;
    for (const { name, address, kind } of code.elf.symbols)
      if (kind === "function" && (RELEASES.test(name) || SHARES.test(name)))
        machine.cpu.addProbe(address, () => this.called(name));
  }

  placed(page: Page, { frame, site }: Placement): void {
    for (const each of frame.pages.length > 0 ? [page, ...frame.pages] : []) {
      this.aliased.add(each);
      this.discarded(each);
    }
    if (this.aliased.has(page)) return;
    const words = wordsOf(this.target.ram, frame.address);
    const start = snapshotOf(words);
    const { hash } = start;
    const contents = this.all.get(page) ?? unknownContents();
    const source = frame.isFilled ? this.byHash.get(hash) : undefined;
    if (source && source.space !== page.space) contents.sources.add(source);
    if (this.byHash.get(contents.hash) === page) this.byHash.delete(contents.hash);
    const wasLost = contents.lost !== undefined;
    contents.lost = lostIn(contents.written, words);
    if (contents.lost && !wasLost && page.eviction)
      contents.story = storyOf(contents, page.eviction, frame, site);
    if (!wasLost) contents.wasDropped = contents.wasModified && !contents.wasCopied;
    contents.start = start;
    contents.hash = hash;
    contents.wasCopied = false;
    this.all.set(page, contents);
  }

  used(page: Page, address: VirtualAddress, write: boolean): Unseen {
    const contents = this.all.get(page);
    if (!contents?.start) this.startAfresh(page);
    const lost = contents?.start && contents.lost;
    if (!lost) return Unseen.All;
    const index = indexIn(address);
    const expected = lost.get(index);
    if (expected !== undefined && !(write && this.isPlainStore()))
      this.judgeRead(page, contents, address, expected);
    else lost.delete(index);
    if (lost.size === 0) contents.lost = undefined;
    return contents.lost ? Unseen.None : Unseen.All;
  }

  /** A handler may fill a frame before it unmaps the page that was there. Any other write is through another mapping. */
  overwriting(page: Page): void {
    if (!this.faults.isOpen) {
      this.discarded(page);
      return;
    }
    this.leaving(page);
    this.target.machine.mmu.shortcuts.forget(page.address >>> PAGE_SHIFT);
  }

  copied(page: Page): void {
    const contents = this.all.get(page);
    if (contents) contents.wasCopied = true;
  }

  leaving(page: Page): void {
    const contents = this.all.get(page);
    if (!contents?.start || !page.place) return;
    const words = wordsOf(this.target.ram, page.place.frame.address);
    const { written, hash } = writtenSince(contents.written, contents.start, words, contents.lost);
    this.kept += written.length - contents.written.length;
    contents.wasModified = hash !== contents.hash;
    contents.hash = hash;
    contents.written = written;
    contents.start = undefined;
    if (written.length > 0) this.byHash.set(contents.hash, page);
    if (this.kept > MOST_KEPT) this.discarded(page);
  }

  /** What was evicted without being copied out is lost already, whether or not it has been freed since. */
  doubted(page: Page): void {
    const contents = this.all.get(page);
    const isLost = contents?.lost
      ? contents.wasDropped
      : !page.place && contents?.wasModified && !contents.wasCopied;
    if (contents && !isLost) this.discarded(page);
  }

  discarded(page: Page): void {
    const contents = this.all.get(page);
    if (contents?.start) this.leaving(page);
    if (!contents || !this.all.delete(page)) return;
    this.kept -= contents.written.length;
    if (contents.written.length === 0 || this.ended.push([page, contents]) <= MOST_ENDED) return;
    const [oldest, { hash }] = this.ended.shift() as [Page, Contents];
    if (this.byHash.get(hash) === oldest) this.byHash.delete(hash);
  }

  /** For a page that has stayed in its frame, although what it held was discarded or overwritten. */
  private startAfresh(page: Page): void {
    this.discarded(page);
    if (!page.place || this.aliased.has(page)) return;
    this.all.set(page, unknownContents(snapshotOf(wordsOf(this.target.ram, page.place.frame.address))));
    this.pages.rewatch(page.place.frame);
  }

  private called(name: string): void {
    const { target, pages } = this;
    const space = pages.tables.current;
    this.hasShared ||= SHARES.test(name);
    if (!space || space.pages.size === 0 || this.faults.isOpen || !RELEASES.test(name)) return;
    const argument = target.calls.argumentAtEntry(0);
    if (GENERAL.test(name) && !space.pages.has(entryBase(argument))) return;
    for (const page of space.pages.values()) this.doubted(page);
    target.machine.mmu.shortcuts.forgetMoved();
  }

  private isPlainStore(): boolean {
    const { tracer, machine } = this.target;
    return ONLY_STORES.test(tracer.rules.instructionAt(machine.cpu.eip)?.opcode.mnemonic ?? "mov");
  }

  private judgeRead(page: Page, contents: Contents, address: VirtualAddress, expected: number): void {
    const index = indexIn(address);
    const got = wordsOf(this.target.ram, (page.place as Placement).frame.address)[index];
    // A narrow read may leave the lost bytes alone.
    if ((got ^ expected) >>> (8 * (address % WORD)) === 0) return;
    contents.lost?.clear();
    if (this.isSharersValue(page, contents, index, got)) return;
    const word = address - (address % WORD);
    this.report({
      kind: "page-corrupted",
      message: `this read of ${pageName(this.target, page)} gets ${hex(got)} from ${hex(word)}, but ${hex(expected)} was written there before the page was evicted`,
      address,
      ...contents.story,
    });
  }

  /** Whether another process has written that value in a page that may have the same backing store. */
  private isSharersValue(page: Page, { sources }: Contents, index: number, value: number): boolean {
    return [...this.all, ...this.ended].some(([other, { written, start, sources: others }]) => {
      const isRelated = sources.has(other) || others.has(page);
      if (other.space === page.space || !(isRelated || (this.hasShared && value !== 0))) return false;
      const now = start && other.place && wordsOf(this.target.ram, other.place.frame.address)[index];
      return writtenAt(written, index) === value || (now === value && start?.words[index] !== value);
    });
  }
}

function unknownContents(start?: Snapshot): Contents {
  return {
    written: NOTHING,
    start,
    lost: undefined,
    wasModified: false,
    wasCopied: false,
    wasDropped: false,
    hash: start?.hash ?? 0,
    sources: new Set(),
    story: undefined,
  };
}

function storyOf(
  { wasModified, wasCopied }: Contents,
  eviction: Eviction,
  frame: Frame,
  mappedAt: Site,
): Contents["story"] {
  let state = "the page was dirty when it was evicted";
  if (!eviction.wasDirty)
    state = wasModified
      ? "the page had been written, but its modify bit was clear when it was evicted"
      : "the page was clean when it was evicted";
  let fate = "its bytes were never copied out of the frame";
  if (wasCopied)
    fate =
      "its frame was read, as if to copy it out, so look at where the copy went and where it came back from";
  else if (!wasModified) fate = "it needed no copying out, so look at where it came back from";
  return {
    related: [
      { message: `it was evicted from ${frameName(eviction.frame)}`, site: eviction.site },
      { message: `it was restored into ${frameName(frame.address)}`, site: mappedAt },
    ],
    notes: [`${state}, and ${fate}`, ...(frame.isFilled ? [] : ["nothing was copied into the new frame"])],
  };
}
