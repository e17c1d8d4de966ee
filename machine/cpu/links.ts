// Lets one region lead straight to the next, without going back to the dispatcher in JavaScript.
import { PAGE_OFFSET, PAGE_SHIFT } from "../ram.ts";
import { CAN_READ, CAN_WRITE } from "../shortcuts.ts";
import { Compiler } from "../wasm/compiler.ts";
import { type Compiled, host, type Memory, type Table } from "../wasm/host.ts";
import { Slot } from "./registers.ts";
import { CONTINUE } from "./translate/emitter.ts";

/** A block's link is the one at its address modulo this. */
const LINKS = 1 << 14;
/** The words of a link: the block's address, the shortcut that its page must have, and its number in its region. */
const Link = { address: 0, shortcut: 1, block: 2 } as const;
const LINK_SHIFT = 2;
export const LINK_WORDS = LINKS << LINK_SHIFT;
const MAPPING = ~PAGE_OFFSET | CAN_READ;
/** No page has this. */
const NO_SHORTCUT = ~MAPPING;
/** With this bit, which is outside MAPPING, a link can start a run of regions but is never followed. */
const NOT_TO_FOLLOW = CAN_WRITE;

const FOLLOW = `let link = first;
again: for (;;) {
  const outcome = table[link](links[(link << ${LINK_SHIFT}) + ${Link.block}]);
  if (outcome !== ${CONTINUE} || state[${Slot.budget}] <= 0 || state[${Slot.isDebugged}]) return outcome;
  const eip = state[${Slot.eip}];
  link = eip & ${LINKS - 1};
  const row = link << ${LINK_SHIFT};
  if (links[row + ${Link.address}] !== eip) return outcome;
  if (links[row + ${Link.shortcut}] !== (shortcuts[eip >>> ${PAGE_SHIFT}] & ${MAPPING})) return outcome;
}
return ${CONTINUE};`;

/** A cache of the blocks that regions in WebAssembly have. */
export class Links {
  private readonly table: Table;
  private readonly follow: Compiled;
  /** The region of each link that is in use. */
  private readonly regions = new Map<number, Compiled>();

  /** `links` has LINK_WORDS zeros. */
  constructor(
    memory: Memory,
    private readonly links: Int32Array,
    state: Int32Array,
    private readonly shortcuts: Int32Array,
  ) {
    this.links[Link.shortcut] = NO_SHORTCUT;
    this.table = new host.Table({ element: "anyfunc", initial: LINKS });
    const source = { name: "followLinks", parameter: "first", body: FOLLOW };
    this.follow = new Compiler({ state, shortcuts, links: this.links }).toWebAssembly(
      source,
      memory,
      this.table,
    );
  }

  /** Runs a block that has just been fetched, and then any others that it leads to. Returns as the last region did. */
  run(eip: number, region: Compiled, block: number, hasProbe: boolean): number {
    const { links } = this;
    const link = eip & (LINKS - 1);
    const row = link << LINK_SHIFT;
    const shortcut = (this.shortcuts[eip >>> PAGE_SHIFT] & MAPPING) | (hasProbe ? NOT_TO_FOLLOW : 0);
    if (links[row + Link.address] !== eip || links[row + Link.shortcut] !== shortcut) {
      links[row + Link.address] = eip;
      links[row + Link.shortcut] = shortcut;
      links[row + Link.block] = block;
      if (this.regions.get(link) !== region) this.table.set(link, region);
      this.regions.set(link, region);
    }
    return this.follow(link);
  }

  /** For when any block has lost its region, or been given another. */
  forget(): void {
    for (const link of this.regions.keys()) this.links[(link << LINK_SHIFT) + Link.shortcut] = NO_SHORTCUT;
  }
}
