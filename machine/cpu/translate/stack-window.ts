import { PAGE_OFFSET, PAGE_SHIFT, PAGE_SIZE } from "../../ram.ts";
import { STACK_READ, STACK_WRITE } from "../../shortcuts.ts";
import { ESP } from "../registers.ts";
import { touch } from "./inline-rules.ts";

/** What is left of an address without its place in the page: for an aligned one, the start of the page. */
const PAGE_AND_ALIGNMENT = ~PAGE_OFFSET | 3;
/** No address leaves this. */
const NO_PAGE = 4;

/** Statements for the start of a region. Nearly every window lies in the page that ESP points to then. */
export function findStackPage(hasShadows: boolean): string {
  return `const stackShortcut = shortcuts[state[${ESP}] >>> ${PAGE_SHIFT}];
const stackPage = state[${ESP}] & ${~PAGE_OFFSET} | ((stackShortcut & ${STACK_WRITE}) === 0 ? ${NO_PAGE} : 0);
const stackDistance = stackShortcut & ${~PAGE_OFFSET};
${hasShadows ? `if (stackShortcut & ${STACK_WRITE}) ${touch("stackPage + stackDistance")}` : ""}`;
}

/**
 * The aligned doublewords of stack that a block reaches through ESP and EBP. One check of the TLB covers
 * them all. The window grows while the block is translated, so its code is written afterwards.
 */
export class StackWindow {
  /** The distances of its first and last words from the first that was accessed. */
  private first = 0;
  private last = 0;

  /** The first access is at `displacement` from the register `base`. The variable `name` will hold a physical address. */
  constructor(
    private readonly name: string,
    private readonly base: string,
    private readonly displacement: number,
    private written: boolean,
    private readonly hasShadows: boolean,
  ) {}

  /** Grows to cover an access, unless it is misaligned or the window could then touch three pages. */
  include(offset: number, write: boolean): boolean {
    const first = Math.min(this.first, offset);
    const last = Math.max(this.last, offset);
    if (offset % 4 !== 0 || last - first >= PAGE_SIZE) return false;
    this.first = first;
    this.last = last;
    this.written ||= write;
    return true;
  }

  /** An element of `array`, which has one for each word of RAM. */
  word(array: "memory4" | "shadows", offset: number): string {
    return `${array}[${this.name} / 4${offset === this.first ? "" : ` + ${(offset - this.first) / 4}`}]`;
  }

  /** Statements that define `name`, or do `giveUp`. Two pages will do if their frames are adjacent too. */
  check(giveUp: string): string {
    const { name } = this;
    const flag = this.written ? STACK_WRITE : STACK_READ;
    const span = this.last - this.first;
    let elsewhere = `(${name} & ${PAGE_AND_ALIGNMENT}) !== stackPage`;
    let fails = `(shortcut & ${flag}) === 0 || (${name} & 3) !== 0`;
    if (span > 0) {
      elsewhere += ` || (${name} + ${span} & ${~PAGE_OFFSET}) !== stackPage`;
      fails += ` || ((shortcut ^ shortcuts[${name} + ${span} >>> ${PAGE_SHIFT}]) & ${~PAGE_OFFSET | flag}) !== 0`;
    }
    return `let ${name} = ${this.base} + ${(this.displacement + this.first) | 0} | 0;
if (${elsewhere}) {
const shortcut = shortcuts[${name} >>> ${PAGE_SHIFT}];
if (${fails}) ${giveUp}
${name} = ${name} + (shortcut & ${~PAGE_OFFSET}) | 0;
${this.hasShadows && this.written ? `${touch(name)} ${touch(`${name} + ${span}`)}` : ""}
} else ${name} = ${name} + stackDistance | 0;`;
  }
}
