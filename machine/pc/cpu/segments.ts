// The segment registers. Each keeps a copy of its descriptor, as it was when the register was loaded.

import { CS, DS, ES, FS, SS } from "../../cpu/registers.ts";
import type { Mmu } from "../../mmu.ts";
import { unsupported } from "../stop.ts";
import type { Descriptor } from "./descriptors.ts";
import {
  ACCESSED,
  baseOf,
  CONFORMING,
  DescriptorTable,
  EXECUTABLE,
  EXPANDS_DOWN,
  limitOf,
  ORDINARY,
  PERMISSIVE,
  PRESENT,
  PRIVILEGE,
  THIRTY_TWO_BITS,
  typeOf,
} from "./descriptors.ts";
import { GENERAL_PROTECTION, Interruption, inHex, NOT_PRESENT, STACK_FAULT } from "./faults.ts";

const NAMES = ["ES", "CS", "SS", "DS", "FS", "GS"];
const LAST_OFFSET = 2 ** 32 - 1;
/** The low bits of a selector. */
const RING = 3;
const IN_LDT = 4;
const AVAILABLE_TASK = 9;
const BUSY = 1 << 9;
/** By the type of its descriptor, what a far jump or call could also go through. */
const FAR_TARGETS: Readonly<Record<number, string>> = {
  5: "a task gate",
  9: "a task switch",
  12: "a call gate",
};

interface Segment {
  readonly selector: number;
  readonly base: number;
  /** The offsets that it has. A null segment has none. */
  readonly first: number;
  readonly last: number;
  readonly isReadable: boolean;
  readonly isWritable: boolean;
}

export class Segments {
  readonly gdt: DescriptorTable;
  /** What `ltr` has loaded. Nothing uses it, since there are no rings and no task switches. */
  task = 0;
  /** Whether code, data and stack all start at 0, so that an offset is its own linear address. */
  isFlat = true;
  /** The end of the code that has run. Regions are made only of such code, and do not check the limit of CS. */
  private fetchedEnd = 0;
  /** Whether any segment with a base has ever been loaded for them. */
  hasHadBase = false;
  private readonly registers: Segment[];

  /** They start as a multiboot loader leaves them. `onCodeCut` is called if CS ceases to hold code that has run. */
  constructor(
    private readonly mmu: Mmu,
    private readonly onCodeCut: () => void,
  ) {
    this.gdt = new DescriptorTable(mmu);
    const whole = { base: 0, first: 0, last: LAST_OFFSET, isReadable: true };
    this.registers = NAMES.map((_, register) => ({
      ...whole,
      selector: register === CS ? 8 : 16,
      isWritable: register !== CS,
    }));
  }

  at(register: number): Segment {
    return this.registers[register];
  }

  linear(register: number, offset: number, size: number, write: boolean): number {
    const { base, first, last, isReadable, isWritable } = this.registers[register];
    const at = offset >>> 0;
    // An access may wrap round the end of a segment that has every offset.
    if (at >= first && (at + size - 1 <= last || last === LAST_OFFSET) && (write ? isWritable : isReadable))
      return (base + offset) | 0;
    throw this.violation(register, at, write ? "write" : "read");
  }

  checkFetch(offset: number, length: number): void {
    const end = (offset >>> 0) + length;
    if (end <= this.fetchedEnd) return;
    if (end - 1 > this.registers[CS].last) throw this.violation(CS, offset >>> 0, "jump");
    this.fetchedEnd = end;
  }

  /** For any register but CS. */
  load(register: number, selector: number): void {
    if (selector <= RING && register !== SS) {
      this.set(register, { selector, base: 0, first: 1, last: 0, isReadable: false, isWritable: false });
      return;
    }
    const descriptor = this.descriptorFor(NAMES[register], selector);
    const { high } = descriptor;
    const isWritable = (high & (EXECUTABLE | PERMISSIVE)) === PERMISSIVE;
    if (!(high & ORDINARY) || (high & (EXECUTABLE | PERMISSIVE)) === EXECUTABLE)
      throw refusal(NAMES[register], selector, "is not a segment that can be read");
    if (register === SS && !isWritable) throw refusal("SS", selector, "is not a segment that can be written");
    const [asked, allowed] = [selector & RING, (high & PRIVILEGE) >> 13];
    const isConforming = (high & (EXECUTABLE | CONFORMING)) === (EXECUTABLE | CONFORMING);
    if (register === SS ? asked + allowed > 0 : asked > allowed && !isConforming)
      throw refusal(NAMES[register], selector, "is for another ring");
    this.install(register, selector, descriptor, { isReadable: true, isWritable });
  }

  /** For a far jump, call or return, or an interrupt, to `offset`. */
  loadCode(selector: number, offset: number): void {
    const descriptor = this.descriptorFor("CS", selector);
    const { high } = descriptor;
    if (FAR_TARGETS[typeOf(descriptor)]) unsupported(FAR_TARGETS[typeOf(descriptor)]);
    if (!(high & ORDINARY && high & EXECUTABLE)) throw refusal("CS", selector, "is not a code segment");
    if (high & PRIVILEGE) unsupported(`ring ${(high & PRIVILEGE) >> 13}`);
    if (selector & RING) throw refusal("CS", selector, "is for another ring");
    if (high & PRESENT && offset >>> 0 > limitOf(descriptor)) {
      const reason = `a jump to ${inHex(offset)} is beyond the limit of CS, ${inHex(limitOf(descriptor))}`;
      throw new Interruption(GENERAL_PROTECTION, reason, 0, offset >>> 0);
    }
    this.install(CS, selector, descriptor, { isReadable: (high & PERMISSIVE) !== 0, isWritable: false });
  }

  loadTask(selector: number): void {
    const descriptor = this.descriptorFor("the task register", selector);
    if (typeOf(descriptor) !== AVAILABLE_TASK)
      throw refusal("the task register", selector, "is not a task that is free");
    this.gdt.mark(descriptor, BUSY);
    this.task = selector;
  }

  private descriptorFor(name: string, selector: number): Descriptor {
    if (selector <= RING) throw refusal(name, selector, "is null");
    if (selector & IN_LDT) throw refusal(name, selector, "is for an LDT, and there is none");
    const descriptor = this.gdt.entry(selector >> 3);
    if (!descriptor) throw refusal(name, selector, "is beyond the end of the GDT");
    return descriptor;
  }

  private install(
    register: number,
    selector: number,
    descriptor: Descriptor,
    { isReadable, isWritable }: Pick<Segment, "isReadable" | "isWritable">,
  ): void {
    const { high } = descriptor;
    if (!(high & PRESENT))
      throw refusal(NAMES[register], selector, "is not present", register === SS ? STACK_FAULT : NOT_PRESENT);
    if (!(high & THIRTY_TWO_BITS) && (register === CS || register === SS))
      unsupported(`a 16-bit ${register === CS ? "code" : "stack"} segment`);
    this.gdt.mark(descriptor, ACCESSED);
    const limit = limitOf(descriptor);
    const expandsDown = (high & (EXECUTABLE | EXPANDS_DOWN)) === EXPANDS_DOWN;
    const first = expandsDown ? limit + 1 : 0;
    const last = !expandsDown ? limit : high & THIRTY_TWO_BITS ? LAST_OFFSET : 0xffff;
    this.set(register, { selector, base: baseOf(descriptor), first, last, isReadable, isWritable });
  }

  private set(register: number, segment: Segment): void {
    const { registers } = this;
    const { base } = registers[register];
    registers[register] = segment;
    if (register === CS && segment.last < this.fetchedEnd - 1) {
      this.fetchedEnd = 0;
      this.onCodeCut();
    }
    // Every interrupt loads CS, so that case is kept quick.
    if (register >= FS || (register === CS && segment.base === base)) return;
    const data = [registers[ES], registers[SS], registers[DS]];
    this.hasHadBase ||= segment.base !== 0;
    this.isFlat =
      registers[CS].base === 0 &&
      data.every((each) => each.base === 0 && each.first === 0 && each.isWritable);
    this.mmu.limitShortcuts(this.isFlat ? Math.min(...data.map(({ last }) => last)) : LAST_OFFSET);
  }

  private violation(register: number, offset: number, act: "read" | "write" | "jump"): Interruption {
    const { selector, first, last } = this.registers[register];
    const name = NAMES[register];
    let why = `is beyond the limit of ${name}, ${inHex(offset < first ? first - 1 : last)}`;
    if (selector <= RING) why = `is through ${name}, which is null`;
    else if (act !== "jump" && !this.registers[register][act === "read" ? "isReadable" : "isWritable"])
      why = `is through ${name}, which does not allow it`;
    const reason = `a ${act} ${act === "jump" ? "to" : "at"} ${inHex(offset)} ${why}`;
    return new Interruption(register === SS ? STACK_FAULT : GENERAL_PROTECTION, reason, 0, offset);
  }
}

function refusal(name: string, selector: number, why: string, vector = GENERAL_PROTECTION): Interruption {
  return new Interruption(
    vector,
    `${name} cannot be loaded with ${inHex(selector)}, which ${why}`,
    selector & ~RING,
  );
}
