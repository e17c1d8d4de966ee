// The time of a whole PC, in cycles. It is counted from the CPU's work, and never read from the host.
import type { Cpu } from "../cpu/cpu.ts";
import { randomWord } from "../random.ts";

/** As on a Galileo. Some students' clock handlers copy pages, and on a much slower CPU they would outlast a tick. */
export const CYCLES_PER_MILLISECOND = 400_000;

/** With a timing seed, an instruction takes up to this many cycles, and the timer is up to this many late. */
const SLOWEST_PACE = 16;
const MOST_LAG = 4096;

/** Something that a device will do at a time that it sets. */
export class Alarm {
  /** Infinity while it is not set. */
  time = Infinity;

  constructor(
    private readonly clock: Clock,
    readonly ring: () => void,
  ) {}

  /** Infinity cancels it. */
  set(time: number): void {
    this.time = time;
    this.clock.cpu.endRun();
  }

  setAfter(cycles: number): void {
    this.set(this.clock.now + cycles);
  }
}

export class Clock {
  /** How many times a program has been told the time, in any form. */
  readings = 0;
  private skipped = 0;
  private readonly alarms: Alarm[] = [];
  /** The cycles that one instruction takes. */
  private readonly pace: number;
  private draws = 0;

  /** A seed other than 0 slows the CPU and delays each tick a little, so that the ticks land on other instructions. */
  constructor(
    readonly cpu: Cpu,
    private readonly seed: number,
  ) {
    this.pace = 1 + this.draw(SLOWEST_PACE);
  }

  get now(): number {
    return this.skipped + this.cpu.timeStamp * this.pace;
  }

  get milliseconds(): number {
    return Math.floor(this.now / CYCLES_PER_MILLISECOND);
  }

  /** `now`, for a program's eyes. A loop that reads the time is not an idle one. */
  read(): number {
    this.readings++;
    return this.now;
  }

  alarm(ring: () => void): Alarm {
    const alarm = new Alarm(this, ring);
    this.alarms.push(alarm);
    return alarm;
  }

  /** How late the timer's next tick is to be. */
  lag(): number {
    return this.draw(MOST_LAG);
  }

  get stepsToAlarm(): number {
    return Math.ceil((this.nextAlarm - this.now) / this.pace);
  }

  /** Lets time pass with no work done, up to the next alarm, but for no longer than `most` cycles. */
  skip(most: number): void {
    this.skipped += Math.max(Math.min(this.nextAlarm - this.now, most), 0);
  }

  ringDueAlarms(): void {
    const { now } = this;
    for (const alarm of this.alarms) {
      if (alarm.time > now) continue;
      alarm.time = Infinity;
      alarm.ring();
    }
  }

  private get nextAlarm(): number {
    let next = Infinity;
    for (const { time } of this.alarms) if (time < next) next = time;
    return next;
  }

  /** The seed's next number from 0 to `bound` - 1. */
  private draw(bound: number): number {
    return this.seed === 0 ? 0 : randomWord(this.seed, this.draws++) % bound;
  }
}
