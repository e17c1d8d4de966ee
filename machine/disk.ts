import { Platter } from "./platter.ts";
import { PAGE_SIZE, type PhysicalAddress, type Ram } from "./ram.ts";
import { randomWord } from "./random.ts";
import { STEPS_PER_MILLISECOND } from "./timer.ts";

/** One page moved between RAM and a disk block. */
export interface Transfer {
  readonly direction: "read" | "write";
  readonly block: number;
  readonly address: PhysicalAddress;
}

export interface Completion extends Transfer {
  /** If so, it has left rubbish where the page was going. */
  readonly failed: boolean;
}

export interface DiskOptions {
  /** Milliseconds to move a page. */
  readonly diskLatency: number;
  /** Milliseconds more, unless its block comes straight after the one before. */
  readonly diskSeek?: number;
  /** The share of reads, and of writes, that fail. The seed chooses which. */
  readonly readErrors?: number;
  readonly writeErrors?: number;
  readonly seed?: number;
}

const RUBBISH = 0xdb;

/**
 * A disk of page-sized blocks. It serves transfers one at a time, strictly in the order given. The bytes
 * move when a transfer completes, not when it starts, and each completion interrupts.
 */
export class Disk {
  reads = 0;
  writes = 0;
  seeks = 0;
  readonly errorRates: Record<Transfer["direction"], number>;
  /** A block that has never been written reads as zeros. */
  private readonly platter = new Platter();
  private readonly queue: Transfer[] = [];
  private readonly completed: Completion[] = [];
  private inRam = { address: 0, count: 0 };
  private remaining = 0;
  /** The block that is about to pass under the head. */
  private head = 0;
  private readonly transferSteps: number;
  private readonly seekSteps: number;
  private readonly seed: number;

  constructor(
    private readonly ram: Ram,
    { diskLatency, diskSeek = 0, readErrors = 0, writeErrors = 0, seed = 0 }: DiskOptions,
  ) {
    this.transferSteps = Math.ceil(diskLatency * STEPS_PER_MILLISECOND);
    this.seekSteps = Math.ceil(diskSeek * STEPS_PER_MILLISECOND);
    this.errorRates = { read: readErrors, write: writeErrors };
    this.seed = seed;
  }

  get busy(): boolean {
    return this.queue.length > 0;
  }

  get isInstant(): boolean {
    return this.transferSteps + this.seekSteps === 0;
  }

  get stepsToCompletion(): number {
    return this.remaining;
  }

  get interrupting(): boolean {
    return this.completed.length > 0;
  }

  /** Makes it a RAM disk, whose blocks are the pages from `address` up. */
  keepInRam(address: PhysicalAddress, count: number): void {
    this.inRam = { address, count };
    this.platter.startWith(this.ram.read(address, count * PAGE_SIZE));
  }

  /** Puts up to a page of bytes in a block, as if they had been there when the machine was switched on. */
  preload(block: number, bytes: Uint8Array): void {
    this.platter.claim(block).set(bytes);
  }

  /** What the blocks will hold once the writes that are waiting have been done. It changes nothing. */
  eventualBlocks(): Map<number, Uint8Array> {
    const blocks = new Map(this.platter.blocks());
    for (const { direction, block, address } of this.queue)
      if (direction === "write") blocks.set(block, this.ram.read(address, PAGE_SIZE).slice());
    return blocks;
  }

  /** The same for one block, as a window and not a copy. Undefined if it is never written. */
  eventualBlock(block: number): Uint8Array | undefined {
    const write = this.queue.findLast((each) => each.direction === "write" && each.block === block);
    return write ? this.ram.read(write.address, PAGE_SIZE) : this.platter.find(block);
  }

  start(transfer: Transfer): void {
    if (!this.busy) this.remaining = this.moveTo(transfer.block);
    this.queue.push(transfer);
  }

  /** Takes the oldest completion that has not been acknowledged. */
  acknowledge(): Completion | undefined {
    return this.completed.shift();
  }

  advance(steps: number): void {
    if (this.busy) this.serve(steps);
  }

  private serve(steps: number): void {
    this.remaining -= steps;
    while (this.remaining <= 0) {
      const transfer = this.queue.shift();
      if (transfer === undefined) return;
      this.complete(transfer);
      if (this.busy) this.remaining += this.moveTo(this.queue[0].block);
    }
  }

  /** Returns the steps until the block has passed under the head. */
  private moveTo(block: number): number {
    const mustSeek = block !== this.head;
    this.head = block + 1;
    if (mustSeek) this.seeks++;
    return this.transferSteps + (mustSeek ? this.seekSteps : 0);
  }

  private complete({ direction, block, address }: Transfer): void {
    const rate = direction === "read" ? this.errorRates.read : this.errorRates.write;
    const failed = rate > 0 && randomWord(this.seed, this.reads + this.writes) < rate * 2 ** 32;
    if (direction === "read") this.read(block, address, failed);
    else this.write(block, address, failed);
    this.completed.push({ direction, block, address, failed });
  }

  private read(block: number, address: PhysicalAddress, failed: boolean): void {
    this.reads++;
    const stored = this.platter.find(block);
    if (!stored || failed) this.ram.fill(address, PAGE_SIZE, failed ? RUBBISH : 0);
    else if (block >= 0 && block < this.inRam.count)
      this.ram.copyFrame(address, this.inRam.address + block * PAGE_SIZE);
    else {
      this.ram.write(address, stored);
      this.ram.shadow?.restoreBlock(block, address);
    }
  }

  private write(block: number, address: PhysicalAddress, failed: boolean): void {
    this.writes++;
    if (failed) this.platter.claim(block).fill(RUBBISH);
    else this.platter.claim(block).set(this.ram.read(address, PAGE_SIZE));
    if (block >= 0 && block < this.inRam.count)
      this.ram.shadow?.copyFrame(this.inRam.address + block * PAGE_SIZE, address);
    else this.ram.shadow?.saveBlock(block, address);
  }
}
