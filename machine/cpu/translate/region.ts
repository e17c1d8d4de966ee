// Translates a region: the blocks that can be reached from a busy one, joined into one
// function that keeps the registers in local variables.
import { PAGE_OFFSET, PAGE_SHIFT } from "../../ram.ts";
import { CAN_READ } from "../../shortcuts.ts";
import type { FunctionSource } from "../../wasm/compiler.ts";
import type { CodePage, Site } from "../code-cache.ts";
import type { Instruction } from "../instruction.ts";
import type { RegionCode } from "../region-runner.ts";
import { Slot } from "../registers.ts";
import { Block, GIVE_UP, METER_SHIFT, SHORT_OF_STEPS, type Surroundings } from "./block.ts";
import { CONTINUE, localsOf, type Observers } from "./emitter.ts";
import { findStackPage } from "./stack-window.ts";

/** A larger region takes longer to compile, and has run no faster. */
const MAX_INSTRUCTIONS = 200;
/** V8 changes to its best code only when a function is entered, so a region returns this often even in a loop. */
const MAX_STEPS = 8192;
/** Copies of an instruction, on different paths, save jumps between blocks; but each takes time to optimize. */
const MAX_COPIES = 100;
/** Code this near to a region's head is likely to be in the same loop. */
const LOOP_BYTES = 256;
const NO_TRANSFER = -1;

export class Region implements Surroundings {
  /** In order of address. */
  private readonly blocks: Block[] = [];
  /** The addresses of its instructions, and how many it has, counting each copy. */
  private readonly addresses = new Set<number>();
  private size = 0;
  /** The pages that they lie in, by virtual page number. */
  private readonly pages = new Map<number, CodePage>();

  /**
   * `findPage` gives the page that a fetch would reach now, if that fetch would change nothing.
   * An instruction that has had fewer than `leastRuns` is left out, since too little is known of it to bet on.
   */
  constructor(
    private readonly head: number,
    readonly observers: Observers,
    private readonly findPage: (address: number) => CodePage | undefined,
    private readonly leastRuns: number,
  ) {
    // A Set's iterator sees what is added meanwhile, so the blocks nearest to the head come first.
    const starts = new Set([head]);
    for (const start of starts) {
      if (this.isFull) break;
      if (!this.instructionAt(start)) continue;
      // A smaller region is swallowed. Translating a full one again would only move its border, which is worth it
      // just where the border cuts through a loop.
      if (this.siteAt(start).regionIsFull && Math.abs(start - head) > LOOP_BYTES) continue;
      const block = new Block(start, this);
      this.blocks.push(block);
      for (const address of block.successors) starts.add(address);
    }
    this.blocks.sort((a, b) => a.start - b.start);
  }

  private get isFull(): boolean {
    return this.size >= MAX_INSTRUCTIONS;
  }

  instructionAt(address: number): Instruction | undefined {
    const page = this.findPage(address);
    if (!page || (page.sites[address & PAGE_OFFSET]?.runs ?? 0) < this.leastRuns) return undefined;
    this.pages.set(address >>> PAGE_SHIFT, page);
    let decoded = page.decodeAt(address & PAGE_OFFSET);
    const next =
      "problem" in decoded &&
      decoded.problem === "truncated" &&
      this.findPage(((address | PAGE_OFFSET) + 1) | 0);
    if (next) {
      this.pages.set(next.virtualPage, next);
      decoded = page.decodeInto(next, address & PAGE_OFFSET);
    }
    return "problem" in decoded ? undefined : decoded;
  }

  hasProbe(address: number): boolean {
    return this.findPage(address)?.sites[address & PAGE_OFFSET]?.probe !== undefined;
  }

  include(address: number): void {
    this.addresses.add(address);
    this.size++;
  }

  hasRoomFor(address: number): boolean {
    return !this.addresses.has(address) || this.size - this.addresses.size < MAX_COPIES;
  }

  siteAt(address: number): Site {
    return this.pageAt(address).siteAt(address & PAGE_OFFSET);
  }

  private pageAt(address: number): CodePage {
    return this.pages.get(address >>> PAGE_SHIFT) as CodePage;
  }

  canEnterPage(address: number): string {
    return `canEnter${address >>> PAGE_SHIFT}`;
  }

  /** Statements that define those variables. A debugger must hear of every move to another page. */
  private checkPages(): string {
    if (this.pages.size === 1) return "";
    const checks = [...this.pages].map(([number, { frame }]) => {
      const expected = (frame - (number << PAGE_SHIFT)) | CAN_READ;
      const isMapped = `(shortcuts[${number}] & ${~PAGE_OFFSET | CAN_READ}) === ${expected}`;
      return `const ${this.canEnterPage(number << PAGE_SHIFT)} = ${isMapped} && !state[${Slot.isDebugged}];\n`;
    });
    return checks.join("");
  }

  goTo(from: Block, address: number): string | undefined {
    const target = this.blocks.findIndex((block) => block.start === address);
    if (target < 0) return undefined;
    return address > from.start ? `break to${target};` : `block = ${target}; continue dispatch;`;
  }

  /** Compiles the region, and makes it the way to run each of its blocks. */
  install(compile: (source: FunctionSource) => RegionCode): void {
    if (this.blocks.length === 0) return;
    const name = `region_${(this.head >>> 0).toString(16)}`;
    const code = compile({ name, parameter: "entry", body: this.source() });
    for (const page of this.pages.values()) page.link(this.pageAt(this.head));
    const sites = [...this.addresses].map((address) => this.siteAt(address));
    const installed = { code, sites };
    for (const site of sites) site.join(installed);
    for (const [number, { start }] of this.blocks.entries()) {
      const entry = this.siteAt(start);
      entry.region = code;
      entry.block = number;
      entry.regionIsFull = this.isFull;
    }
  }

  /**
   * JavaScript has no goto. Each block follows the end of a labelled statement that encloses the earlier
   * blocks, so a forward jump is a `break`; a backward jump goes round through the `switch`.
   */
  private source(): string {
    let body = `switch (block) { ${this.blocks.map((_, i) => `case ${i}: break to${i};`).join(" ")} }`;
    this.blocks.forEach((block, i) => {
      body = `to${i}: { ${body} }\n${block.source()}`;
    });
    const { load, store } = localsOf(body);
    return `${load}${findStackPage(this.observers.shadows)}
${this.checkPages()}const allowed = state[${Slot.budget}] < ${MAX_STEPS} ? state[${Slot.budget}] : ${MAX_STEPS};
let block = entry | 0, meter = allowed << ${METER_SHIFT};
let next = 0, unmetered = 0, transfer = ${NO_TRANSFER}, outcome = ${GIVE_UP};
leave: dispatch: for (;;) {\n${body}\n}
${store}state[${Slot.eip}] = next;
state[${Slot.lastTransfer}] = transfer === ${NO_TRANSFER} ? state[${Slot.lastTransfer}] : transfer;
meter = meter - unmetered | 0;
state[${Slot.budget}] -= allowed - (meter >> ${METER_SHIFT});
state[${Slot.hits}] += meter & ${(1 << METER_SHIFT) - 1};
const whenShort = allowed === ${MAX_STEPS} ? ${CONTINUE} : ${GIVE_UP};
return outcome === ${SHORT_OF_STEPS} ? whenShort : outcome;`;
  }
}
