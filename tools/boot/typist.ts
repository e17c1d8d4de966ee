// Types the user's input at a booted kernel, a line at a time, and only when the kernel is waiting for one. So what
// it prints does not depend on when the input arrives, and no line is lost while it boots.

import type { Keys } from "../base/keys.ts";
import { livePids } from "../state/processes.ts";
import { readsConsole } from "./processes.ts";
import type { BootedKernel } from "./target.ts";

const LINE_ENDS = [0x0a, 0x0d];
/** The milliseconds between two looks for a reader. The gap grows while there is none. */
const GAP = { least: 2, most: 100 } as const;

export class Typist {
  /** How many bytes have been typed. */
  typed = 0;
  private isMidLine = false;
  private nextLook = 0;
  private gap: number = GAP.least;
  /** The terminal's counts at the last look. */
  private polls = 0;
  private written = 0;
  /** Whether the kernel was asking the port for input again and again, at the last look. */
  isPolled = false;

  constructor(
    private readonly target: BootedKernel,
    private readonly keys: Keys,
  ) {}

  /** Call it often. */
  attend(isIdle: boolean): void {
    const { clock, terminal, machine } = this.target.pc;
    if (this.keys.hasEnded || clock.milliseconds < this.nextLook) return;
    const isQuiet = machine.console.written === this.written;
    this.isPolled = isQuiet && terminal.polls > this.polls + 1;
    this.polls = terminal.polls;
    this.written = machine.console.written;
    const hasTyped = (this.isMidLine || (isQuiet && this.hasReader(isIdle))) && this.type(false);
    this.gap = hasTyped || !isQuiet ? GAP.least : Math.min(2 * this.gap, GAP.most);
    this.nextLook = clock.milliseconds + this.gap;
  }

  /** For when nothing else can happen. Returns whether a byte was typed. */
  awaitKey(): boolean {
    this.gap = GAP.least;
    this.nextLook = 0;
    return !this.keys.hasEnded && this.hasReader(true) && this.type(true);
  }

  private hasReader(isIdle: boolean): boolean {
    const { target } = this;
    if (this.isPolled) return true;
    if (!target.pc.terminal.port?.interruptsOnInput) return false;
    return target.layout.variables.proctab
      ? livePids(target).some((pid) => readsConsole(target, pid))
      : isIdle;
  }

  private type(mayWait: boolean): boolean {
    const { terminal, machine } = this.target.pc;
    if (!terminal.port?.isDrained) return false;
    machine.console.flush();
    const byte = this.keys.next(mayWait);
    if (byte === undefined) return false;
    terminal.port.receive(byte);
    this.isMidLine = !LINE_ENDS.includes(byte);
    this.typed++;
    return true;
  }
}
