// The two Intel 8259 interrupt controllers. The second is wired to input 2 of the first.
import type { AccessSize } from "../mmu.ts";
import type { InterruptLine } from "../pc/board.ts";
import type { Bus, Registers } from "../pc/bus.ts";
import { unsupported } from "../pc/stop.ts";

const CASCADE = 2;
const NONE = -1;
/** What a chip answers with if the request has gone by the time that the CPU asks. */
const SPURIOUS = 7;

/** Bits of a write to the command port. */
const ICW1 = 0x10;
const OCW3 = 0x08;
/** The top three bits of any other command. */
const OCW2 = { endOfInterrupt: 1, endOfThisInterrupt: 3 } as const;

class Chip implements Registers {
  /** These have a bit for each input. Input 0 has the highest priority. */
  requested = 0;
  inService = 0;
  /** The inputs that request for as long as they are raised, and not once as they rise. */
  levelTriggered = 0;
  private raised = 0;
  private endsAutomatically = false;
  private showsInService = false;
  /** The words of initialisation, by number, that the data port still expects. */
  private expected: number[] = [];

  constructor(
    private firstVector: number,
    public masked: number,
    private readonly changed: () => void,
  ) {}

  setInput(input: number, isRaised: boolean): void {
    const bit = 1 << input;
    if (isRaised && (this.levelTriggered & bit || !(this.raised & bit))) this.requested |= bit;
    if (!isRaised && this.levelTriggered & bit) this.requested &= ~bit;
    this.raised = isRaised ? this.raised | bit : this.raised & ~bit;
  }

  /** Of some inputs, the one that the chip would pass on, or NONE. */
  winnerAmong(inputs: number): number {
    const allowed = inputs & ~this.masked & (lowestBit(this.inService) - 1);
    return 31 - Math.clz32(lowestBit(allowed));
  }

  /** Returns the input's vector. */
  acknowledge(input: number): number {
    if (input === NONE) return this.firstVector + SPURIOUS;
    if (!this.endsAutomatically) this.inService |= 1 << input;
    this.requested &= ~(1 << input) | this.levelTriggered;
    return this.firstVector + input;
  }

  read(offset: number): number {
    if (offset === 1) return this.masked;
    return this.showsInService ? this.inService : this.requested;
  }

  write(offset: number, _size: AccessSize, value: number): void {
    if (offset === 1) this.writeData(value & 0xff);
    else if (value & ICW1) this.reset(value);
    else if (value & OCW3) this.choose(value);
    else this.endInterrupt((value >> 5) & 7, value & 7);
    this.changed();
  }

  private reset(command: number): void {
    this.requested &= this.levelTriggered;
    this.inService = this.masked = this.raised = 0;
    this.endsAutomatically = this.showsInService = false;
    // Bit 1 says that there is no other chip, and bit 0 that a fourth word follows.
    this.expected = [2, ...(command & 2 ? [] : [3]), ...(command & 1 ? [4] : [])];
  }

  private writeData(value: number): void {
    const word = this.expected.shift();
    if (word === undefined) this.masked = value;
    if (word === 2) this.firstVector = value & 0xf8;
    if (word === 4) this.endsAutomatically = (value & 2) !== 0;
  }

  private choose(command: number): void {
    if (command & 4) unsupported("the 8259's poll command");
    if ((command & 0x60) === 0x60) unsupported("the 8259's special mask mode");
    if (command & 2) this.showsInService = (command & 1) !== 0;
  }

  private endInterrupt(command: number, input: number): void {
    if (command === OCW2.endOfInterrupt) this.inService &= ~lowestBit(this.inService);
    else if (command === OCW2.endOfThisInterrupt) this.inService &= ~(1 << input);
    else if (command > OCW2.endOfThisInterrupt) unsupported("the 8259's rotating priorities");
  }
}

export class InterruptControllers {
  private readonly first: Chip;
  private readonly second: Chip;
  /** By IRQ, how many of its connections are raised. */
  private readonly raisers = new Array<number>(16).fill(0);

  /** They start as a BIOS leaves them. `tellCpu` is given the state of the CPU's interrupt pin. */
  constructor(
    ports: Bus,
    private readonly tellCpu: (isPending: boolean) => void,
  ) {
    this.first = new Chip(0x08, 0xb8, () => this.update());
    this.second = new Chip(0x70, 0x8e, () => this.update());
    this.first.levelTriggered = 1 << CASCADE;
    ports.attach(0x20, 2, this.first);
    ports.attach(0xa0, 2, this.second);
    // The chipset chooses the level-triggered inputs. The timer, the keyboard and some others cannot be.
    ports.attach(0x4d0, 2, {
      read: (offset) => (offset === 0 ? this.first.levelTriggered & 0xf8 : this.second.levelTriggered),
      write: (offset, _, value): void => {
        if (offset === 0) this.first.levelTriggered = (value & 0xf8) | (1 << CASCADE);
        else this.second.levelTriggered = value & 0xde;
      },
    });
  }

  line(irq: number): InterruptLine {
    let wasRaised = false;
    return (isRaised): void => {
      if (isRaised === wasRaised) return;
      wasRaised = isRaised;
      this.raisers[irq] += isRaised ? 1 : -1;
      (irq < 8 ? this.first : this.second).setInput(irq % 8, this.raisers[irq] > 0);
      this.update();
    };
  }

  /** Whether a request on one of the first chip's inputs would reach the CPU. */
  wouldPass(irq: number): boolean {
    return this.first.winnerAmong(1 << irq) === irq;
  }

  /** The CPU takes the interrupt that is pending. Returns its vector. */
  acknowledge(): number {
    const { first, second } = this;
    const input = first.winnerAmong(first.requested);
    let vector = first.acknowledge(input);
    if (input === CASCADE) vector = second.acknowledge(second.winnerAmong(second.requested));
    this.update();
    return vector;
  }

  private update(): void {
    const { first, second } = this;
    first.setInput(CASCADE, second.winnerAmong(second.requested) !== NONE);
    this.tellCpu(first.winnerAmong(first.requested) !== NONE);
  }
}

/** 0 for 0. */
function lowestBit(bits: number): number {
  return bits & -bits;
}
