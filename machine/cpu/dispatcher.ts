// The loop that runs code. An instruction runs as a step until its block turns out to be busy; then the
// block and its neighbours become a region. Both give the same results, down to the TLB's counters.
import type { Mmu } from "../mmu.ts";
import { UNMAPPED } from "../page-table.ts";
import { PAGE_OFFSET, PAGE_SIZE, type Ram } from "../ram.ts";
import { CodeCache, type CodePage, type Probe, type Site } from "./code-cache.ts";
import type { Cpu } from "./cpu.ts";
import { decode } from "./decode.ts";
import { type CpuException, Exit } from "./exit.ts";
import { MAX_INSTRUCTION_BYTES } from "./instruction.ts";
import { RegionRunner } from "./region-runner.ts";
import { Slot } from "./registers.ts";
import { runtime } from "./runtime.ts";
import { GIVE_UP, MAX_PATH } from "./translate/block.ts";
import { CONTINUE, type Observers } from "./translate/emitter.ts";
import { Region } from "./translate/region.ts";
import { type Step, translateStep } from "./translate/step.ts";

/** A region leaves out the code that has run this many times less often than a block must. */
const RARITY = 32;

/** Once regions have left an instruction to a step this often, a block is worth starting after it. */
const MOST_GIVE_UPS = 2000;

export class Dispatcher {
  /** Whether every translation must be made again. */
  isStale = false;
  private readonly cache: CodeCache;
  private readonly regions: RegionRunner;
  private observers: Observers = {
    stackPointer: false,
    accesses: false,
    stackAccesses: false,
    shadows: false,
    owners: false,
    segments: false,
  };

  constructor(
    private readonly cpu: Cpu,
    private readonly ram: Ram,
    private readonly mmu: Mmu,
  ) {
    this.regions = new RegionRunner(cpu, ram, mmu);
    this.cache = new CodeCache(ram, mmu, () => this.regions.unlink());
  }

  /** Runs until the budget in the CPU's state is spent, or something else ends it. */
  run(): Exit {
    const { cpu, mmu, cache, regions } = this;
    const { state, platform } = cpu;
    this.noticeObservers();
    // Where a run starts says nothing of where blocks start: the last one may have stopped anywhere.
    let jumped = false;
    const budget = state[Slot.budget];
    while (state[Slot.budget] > 0) {
      const singly = cpu.beforeStep?.(state[Slot.budget] === budget);
      state[Slot.isDebugged] = singly === undefined ? 0 : 1;
      platform?.checkFetch(state[Slot.eip], 1);
      const base = platform?.codeBase ?? 0;
      const eip = (state[Slot.eip] + base) | 0;
      const physical = mmu.translateFetch(eip);
      if (physical === UNMAPPED) return Exit.PageFault;
      if (physical >= this.ram.size) return this.raise("unknown-opcode", []);
      const page: CodePage = cache.find(eip, physical) ?? this.enterPage(eip, physical, jumped);
      const site = page.sites[eip & PAGE_OFFSET] ?? page.siteAt(eip & PAGE_OFFSET);
      if (site.probe) {
        site.probe();
        if (this.noticeObservers()) continue;
      }
      const mustStep = singly || platform?.allowsRegions === false;
      if (jumped && site.region === undefined) this.arrive(site, eip);

      let outcome: number =
        site.region === undefined || mustStep ? GIVE_UP : regions.run(eip, site.region, site);
      const hasGivenUp = site.region !== undefined && !mustStep && state[Slot.budget] > MAX_PATH;
      jumped = true;
      if (outcome === GIVE_UP) {
        if (state[Slot.budget] === 0) break;
        const at = (state[Slot.eip] + base) | 0;
        // The instruction that a region gave up on needs a new fetch only if it is in another page.
        jumped = false;
        if ((at ^ eip) >>> 0 > PAGE_OFFSET) continue;
        const stepped = at === eip ? site : page.siteAt(at & PAGE_OFFSET);
        const step = stepped.step && !stepped.tail ? stepped.step : this.translate(page, stepped, at);
        if (typeof step === "number") return step;
        platform?.checkFetch(state[Slot.eip], step.length);
        outcome = step.run(state, cpu, mmu, cpu.fpu, runtime);
        stepped.runs++;
        if (state[Slot.lostBets] !== 0) {
          if (stepped.noteLostBets(state[Slot.lostBets])) regions.unlink();
          state[Slot.lostBets] = 0;
        }
        if (step.jumps) stepped.noteJump(state[Slot.eip] !== ((at + step.length) | 0), state[Slot.eip]);
        // Stepping through what a region already has, as at the end of a budget, must not breed another.
        jumped = (step.jumps && !stepped.inRegion) || (state[Slot.eip] ^ eip) >>> 0 > PAGE_OFFSET;
        if (step.resumes) jumped = false;
        else if (hasGivenUp && ++stepped.giveUps > MOST_GIVE_UPS) jumped = true;
      }
      if (outcome === Exit.Exception)
        return this.raise(
          "divide-error",
          this.bytesAt(cache.findMapped(state[Slot.eip]) ?? page, state[Slot.eip]),
        );
      if (outcome !== CONTINUE) return outcome;
    }
    return Exit.Budget;
  }

  addProbe(address: number, probe: Probe): void {
    this.cache.addProbe(address, probe);
  }

  /** Translations serve only the observers that there were when they were made. Returns whether those have changed. */
  private noticeObservers(): boolean {
    const { observers, mmu } = this;
    const stackPointer = this.cpu.stackListener !== undefined;
    const { exist: accesses, wantStack: stackAccesses } = mmu.watchers;
    const shadows = mmu.shadow !== undefined;
    const owners = mmu.shadow?.bounds.hasOwners === true;
    const segments = this.cpu.platform !== undefined;
    if (
      !this.isStale &&
      segments === observers.segments &&
      shadows === observers.shadows &&
      owners === observers.owners &&
      stackPointer === observers.stackPointer &&
      accesses === observers.accesses &&
      stackAccesses === observers.stackAccesses
    )
      return false;
    this.observers = { stackPointer, accesses, stackAccesses, shadows, owners, segments };
    this.isStale = false;
    this.cache.instructions = this.cpu.platform?.instructions;
    this.cache.clear();
    return true;
  }

  private enterPage(eip: number, physical: number, jumped: boolean): CodePage {
    const page = this.cache.add(eip, physical);
    if (!jumped) this.arrive(page.siteAt(eip & PAGE_OFFSET), eip);
    return page;
  }

  /** Counts an arrival at the start of a block, and makes a region once there have been enough. */
  private arrive(site: Site, eip: number): void {
    if (site.arrivals++ === 0) this.cpu.onTranslate?.(eip >>> 0);
    const { platform } = this.cpu;
    if (site.arrivals % this.cpu.regionThreshold !== 0 || platform?.allowsRegions === false) return;
    const leastRuns = Math.ceil(this.cpu.regionThreshold / RARITY);
    new Region(eip, this.observers, this.cache.findMapped, leastRuns).install((source) =>
      this.regions.compile(source),
    );
    if (this.cache.isFull) this.cache.clear();
  }

  private translate(page: CodePage, site: Site, eip: number): Step | Exit {
    const offset = eip & PAGE_OFFSET;
    let bytes = page.bytes.subarray(offset);
    let decoded = site.tail ? undefined : page.decodeAt(offset);
    if (!decoded || ("problem" in decoded && decoded.problem === "truncated")) {
      // The next page can change, or be mapped anew, unnoticed by this one. So it is checked every time.
      const next = this.mmu.translateFetch((eip | PAGE_OFFSET) + 1);
      if (next === UNMAPPED) return Exit.PageFault;
      if (next >= this.ram.size) return this.raise("unknown-opcode", []);
      if (site.step && site.tail?.every((byte, i) => byte === this.ram.bytes[next + i])) return site.step;
      bytes = Uint8Array.of(...bytes, ...this.ram.read(next, MAX_INSTRUCTION_BYTES));
      decoded = decode(bytes, 0, this.cache.instructions);
      site.tail = bytes.subarray(PAGE_SIZE - offset, decoded.length);
      site.step = undefined;
    }
    bytes = bytes.subarray(0, decoded.length);
    if ("problem" in decoded) return this.raise("unknown-opcode", [...bytes]);
    site.hint = this.mmu.shadow?.monitor.hintFor(eip >>> 0, decoded);
    site.step = translateStep(decoded, bytes, this.observers, site.hint);
    if (this.cache.isFull) this.cache.clear();
    return site.step;
  }

  /** The bytes of an instruction that has just been run. */
  private bytesAt(page: CodePage, eip: number): number[] {
    const offset = eip & PAGE_OFFSET;
    const head = page.bytes.subarray(offset, offset + decode(page.bytes, offset).length);
    return [...head, ...(page.sites[offset]?.tail ?? [])];
  }

  private raise(kind: CpuException["kind"], bytes: number[]): Exit {
    this.cpu.exception = { kind, bytes };
    return Exit.Exception;
  }
}
