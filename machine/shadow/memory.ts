import { PAGE_SHIFT, PAGE_SIZE, type PhysicalAddress, type Ram } from "../ram.ts";
import { extract, identityIn, insert, PLAIN, type ShadowWord } from "./rules.ts";

const PAGE_WORDS = PAGE_SIZE / 4;
/** Up to this many words, a loop is quicker than a call of `fill`. */
const SHORT_RUN = 24;

/**
 * A shadow for each word of RAM, and of the disk. The host gives the array real memory only where it is written,
 * so nothing here writes to a page that the program has left alone.
 */
export class ShadowMemory {
  readonly words: Int32Array;
  /** Nonzero for each frame whose shadows may not all be PLAIN. Whoever stores another to `words` sets it. */
  readonly touched: Int32Array;
  /** Only the blocks that have a shadow other than PLAIN. */
  private readonly diskBlocks = new Map<number, Int32Array>();

  constructor({ size, arena }: Ram) {
    this.words = arena.words(Math.ceil(size / 4));
    this.touched = arena.words(Math.ceil(size / PAGE_SIZE));
  }

  /** The shadow of 1, 2 or 4 bytes that lie in one word. */
  load(address: PhysicalAddress, size: number): ShadowWord {
    const word = this.words[address >> 2];
    return size === 4 ? word : extract(word, address & 3, size);
  }

  store(address: PhysicalAddress, size: number, shadow: ShadowWord): void {
    const old = this.words[address >> 2];
    if ((old | shadow) === PLAIN) return;
    this.words[address >> 2] = size === 4 ? shadow : insert(old, shadow, address & 3, size);
    this.touched[address >> PAGE_SHIFT] = 1;
  }

  /** Gives one shadow to each word that a range within a frame touches. */
  fill(address: PhysicalAddress, length: number, shadow: ShadowWord): void {
    const { words } = this;
    const first = address >> 2;
    const end = (address + length + 3) >> 2;
    if (end - first > SHORT_RUN) words.fill(shadow, first, end);
    else for (let i = first; i < end; i++) words[i] = shadow;
    this.touched[address >> PAGE_SHIFT] = 1;
  }

  /** For bytes that something other than an instruction has written. */
  clear(address: PhysicalAddress, length: number): void {
    for (let at = address, end = address + length; at < end; ) {
      const wholeWords = Math.min(end - at, PAGE_SIZE - (at % PAGE_SIZE)) & ~3;
      const count = at % 4 === 0 && wholeWords > 0 ? wholeWords : 1;
      if (count === 1) this.store(at, 1, PLAIN);
      else if (this.touched[at >> PAGE_SHIFT]) this.fill(at, count, PLAIN);
      if (count === PAGE_SIZE) this.touched[at >> PAGE_SHIFT] = 0;
      at += count;
    }
  }

  /** The same for at most 4 bytes, whose shadows are most often PLAIN already. */
  clearValue(address: PhysicalAddress, size: number): void {
    if ((this.words[address >> 2] | this.words[(address + size - 1) >> 2]) !== PLAIN)
      this.clear(address, size);
  }

  copyFrame(to: PhysicalAddress, from: PhysicalAddress): void {
    this.setFrame(to, this.touched[from >> PAGE_SHIFT] ? this.frame(from) : undefined);
  }

  saveBlock(block: number, from: PhysicalAddress): void {
    if (this.isPlain(from)) this.diskBlocks.delete(block);
    else if (this.diskBlocks.has(block)) this.diskBlocks.get(block)?.set(this.frame(from));
    else this.diskBlocks.set(block, this.frame(from).slice());
  }

  /** For a frame that has just been cleared. */
  restoreBlock(block: number, to: PhysicalAddress): void {
    const saved = this.diskBlocks.get(block);
    if (saved) this.setFrame(to, saved);
  }

  /** Sets the entry of each identity that some shadow names. Returns how many pages it had to read. */
  findIdentities(found: Uint8Array): number {
    const pages = [...this.diskBlocks.values()];
    for (let frame = 0; frame < this.touched.length; frame++)
      if (this.touched[frame]) pages.push(this.frame(frame * PAGE_SIZE));
    for (const page of pages) for (let i = 0; i < page.length; i++) found[identityIn(page[i])] = 1;
    return pages.length;
  }

  private frame(address: PhysicalAddress): Int32Array {
    return this.words.subarray(address >> 2, (address >> 2) + PAGE_WORDS);
  }

  private setFrame(address: PhysicalAddress, shadows: Int32Array | undefined): void {
    if (shadows) {
      this.words.set(shadows, address >> 2);
      this.touched[address >> PAGE_SHIFT] = 1;
    } else this.clear(address, PAGE_SIZE);
  }

  private isPlain(frame: PhysicalAddress): boolean {
    const { words } = this;
    if (!this.touched[frame >> PAGE_SHIFT]) return true;
    let any = PLAIN;
    for (let i = frame >> 2, end = i + PAGE_WORDS; i < end && any === PLAIN; i += 4)
      any = words[i] | words[i + 1] | words[i + 2] | words[i + 3];
    return any === PLAIN;
  }
}
