// The Intel 8254 timer. Of its three counters, the first raises IRQ 0 and the others only count.
import type { AccessSize } from "../mmu.ts";
import type { Board } from "../pc/board.ts";
import type { Registers } from "../pc/bus.ts";
import { type Alarm, type Clock, CYCLES_PER_MILLISECOND } from "../pc/clock.ts";
import { unsupported } from "../pc/stop.ts";

const HERTZ = 1_193_182;
const CYCLES_PER_COUNT = (1000 * CYCLES_PER_MILLISECOND) / HERTZ;
const CONTROL_PORT = 3;
/** In the control word, the number that names no counter. */
const READ_BACK = 3;
/** Which bytes of a count go through the port. */
const ACCESS = { latch: 0, low: 1, high: 2, both: 3 } as const;
const [RATE_GENERATOR, SQUARE_WAVE] = [2, 3];

class Counter {
  /** The mode and the access, as in the control word. It starts as a BIOS leaves it, at 18.2 ticks a second. */
  private control = 0x36;
  private count = 0x10000;
  /** When the count was loaded. It is undefined from a control word until then. */
  private start: number | undefined = 0;
  private lowByte: number | undefined;
  /** Bytes that are waiting to be read. */
  private latched: number[] = [];
  private readsHigh = false;

  constructor(private readonly clock: Clock) {}

  /** Modes 6 and 7 are other names for 2 and 3. */
  private get mode(): number {
    return this.control & 4 ? (this.control >> 1) & 3 : (this.control >> 1) & 7;
  }

  private get access(): number {
    return (this.control >> 4) & 3;
  }

  private get isPeriodic(): boolean {
    return this.mode === RATE_GENERATOR || this.mode === SQUARE_WAVE;
  }

  /** When its output next rises, or Infinity. */
  get nextRise(): number {
    if (this.start === undefined) return Infinity;
    const period = this.count * CYCLES_PER_COUNT;
    const periods = Math.floor((this.clock.now - this.start) / period) + 1;
    return this.isPeriodic || periods === 1 ? Math.floor(this.start + periods * period) + 1 : Infinity;
  }

  program(control: number): void {
    if (((control >> 4) & 3) === ACCESS.latch) {
      this.latchCount();
      return;
    }
    if (control & 1) unsupported("the 8254's decimal counting");
    this.control = control & 0x3f;
    this.start = this.lowByte = undefined;
    this.latched = [];
    this.readsHigh = false;
  }

  /** A low byte that is not followed by a high one changes nothing. */
  write(byte: number): void {
    if (this.access === ACCESS.both && this.lowByte === undefined) {
      this.lowByte = byte;
      return;
    }
    this.count = (this.access === ACCESS.low ? byte : (byte << 8) | (this.lowByte ?? 0)) || 0x10000;
    this.lowByte = undefined;
    this.start = this.clock.now;
  }

  read(): number {
    const waiting = this.latched.shift();
    if (waiting !== undefined) return waiting;
    const bytes = this.bytesOfValue();
    this.readsHigh = bytes.length === 2 && !this.readsHigh;
    return bytes[this.readsHigh ? 0 : bytes.length - 1];
  }

  latchCount(): void {
    if (this.latched.length === 0) this.latched = this.bytesOfValue();
  }

  latchStatus(): void {
    const [counted, { count, mode }] = [this.counted(), this];
    const isHigh = mode === SQUARE_WAVE ? counted % count < count / 2 : mode !== 0 || counted >= count;
    this.latched = [(isHigh ? 0x80 : 0) | this.control, ...this.latched.slice(-2)];
  }

  private counted(): number {
    const now = this.clock.read();
    return Math.floor((now - (this.start ?? now)) / CYCLES_PER_COUNT);
  }

  private bytesOfValue(): number[] {
    const counted = this.counted() * (this.mode === SQUARE_WAVE ? 2 : 1);
    const value = this.count - (this.isPeriodic ? counted % this.count : counted);
    return [value & 0xff, (value >> 8) & 0xff].filter((_, index) => this.access & (1 << index));
  }
}

export class Pit implements Registers {
  private readonly counters: Counter[];
  private readonly tick: Alarm;
  private readonly clock: Clock;

  constructor(board: Board) {
    const line = board.line(0);
    this.clock = board.clock;
    this.counters = [0, 1, 2].map(() => new Counter(board.clock));
    this.tick = board.clock.alarm(() => {
      line(true);
      line(false);
      this.planTick();
    });
    this.planTick();
    board.ports.attach(0x40, 4, this);
  }

  get isRunning(): boolean {
    return this.tick.time < Infinity;
  }

  read(offset: number): number {
    return offset === CONTROL_PORT ? -1 : this.counters[offset].read();
  }

  write(offset: number, _size: AccessSize, value: number): void {
    const [byte, before] = [value & 0xff, this.counters[0].nextRise];
    if (offset !== CONTROL_PORT) this.counters[offset].write(byte);
    else if (byte >> 6 === READ_BACK) this.readBack(byte);
    else this.counters[byte >> 6].program(byte);
    if (this.counters[0].nextRise !== before) this.planTick();
  }

  /** Bits 1 to 3 choose counters. Bit 5 is clear to latch their counts, and bit 4 their status. */
  private readBack(command: number): void {
    for (const counter of this.counters.filter((_, index) => command & (2 << index))) {
      if (!(command & 0x20)) counter.latchCount();
      if (!(command & 0x10)) counter.latchStatus();
    }
  }

  private planTick(): void {
    this.tick.set(this.counters[0].nextRise + this.clock.lag());
  }
}
