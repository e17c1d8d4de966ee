import { byteAddress, type Mmu } from "../mmu.ts";
import { UNMAPPED, type VirtualAddress } from "../page-table.ts";
import { PAGE_OFFSET, PAGE_SIZE, type PhysicalAddress, type Ram } from "../ram.ts";
import { Bounds } from "./bounds.ts";
import { ShadowMemory } from "./memory.ts";
import type { Monitor } from "./monitor.ts";
import { extract, insert, PLAIN, type ShadowWord } from "./rules.ts";

/** All that the machine keeps for a monitor, but for the registers' shadows, which the CPU has. */
export class Shadow {
  readonly memory: ShadowMemory;
  readonly bounds: Bounds;
  readonly monitor: Monitor;

  constructor(
    private readonly ram: Ram,
    private readonly mmu: Mmu,
    monitorOf: (shadow: Shadow) => Monitor,
  ) {
    this.memory = new ShadowMemory(ram);
    this.bounds = new Bounds(ram.arena);
    this.monitor = monitorOf(this);
  }

  /** These two take an access that `Mmu.prepare` has translated, as `Mmu.read` and `Mmu.write` do. A device has no shadows. */
  read(start: PhysicalAddress, lastFrame: PhysicalAddress, offset: number, size: number): ShadowWord {
    if (Math.max(start, lastFrame) >= this.ram.size) return PLAIN;
    const at = byteAddress(start, lastFrame, offset);
    if (at % size === 0) return this.memory.load(at, size);
    let shadow = PLAIN;
    for (let i = 0; i < size; i++)
      shadow = insert(shadow, this.memory.load(byteAddress(start, lastFrame, offset + i), 1), i, 1);
    return shadow;
  }

  write(
    start: PhysicalAddress,
    lastFrame: PhysicalAddress,
    offset: number,
    size: number,
    shadow: ShadowWord,
  ): void {
    if (Math.max(start, lastFrame) >= this.ram.size) return;
    const at = byteAddress(start, lastFrame, offset);
    if (at % size === 0) this.memory.store(at, size, shadow);
    else
      for (let i = 0; i < size; i++)
        this.memory.store(byteAddress(start, lastFrame, offset + i), 1, extract(shadow, i, 1));
  }

  /** The shadow of a byte or word of the current address space. It is PLAIN if the page is not in a frame. */
  peek(address: VirtualAddress, size: 1 | 4): ShadowWord {
    const at = this.mmu.peek(address, false);
    return at === UNMAPPED || (at & (size - 1)) !== 0 ? PLAIN : this.memory.load(at, size);
  }

  /** Gives one shadow to the words of a range. It skips a page that is absent, or shared until it is written. */
  mark(start: VirtualAddress, length: number, shadow: ShadowWord): void {
    for (let done = 0; done < length; ) {
      const count = Math.min(length - done, PAGE_SIZE - ((start + done) & PAGE_OFFSET));
      const at = this.mmu.peek(start + done, true);
      if (at !== UNMAPPED) this.memory.fill(at, count, shadow);
      done += count;
    }
  }
}
