// The 16550 serial port. It sends each byte in no time, so there is always room for another.
import type { AccessSize } from "../mmu.ts";
import type { InterruptLine } from "../pc/board.ts";
import type { Registers } from "../pc/bus.ts";
import type { Keyboard, Terminal } from "./terminal.ts";

/** By offset. With the divisor latch open, the first two are the divisor's bytes. */
const [DATA, ENABLE, IDENTIFY, LINE_CONTROL, MODEM_CONTROL, LINE_STATUS, MODEM_STATUS] = [
  0, 1, 2, 3, 4, 5, 6,
];
const DIVISOR_LATCH = 0x80;
const LOOPBACK = 0x10;
const ENABLED = { input: 1, room: 2 } as const;
/** What the identification register says. Input that has not reached the trigger level has timed out. */
const CAUSE = { none: 1, room: 2, input: 4, timeout: 12 } as const;
const STATUS = { hasInput: 0x01, hasRoom: 0x60 } as const;
/** Bits of a write to IDENTIFY, which controls the FIFOs. */
const FIFO = { on: 1, clearInput: 2, clearOutput: 4 } as const;
const FIFO_BYTES = 16;
const TRIGGER_LEVELS = [1, 4, 8, 14];
/** Carrier, data set ready and clear to send. */
const CONNECTED = 0xb0;

export class Uart implements Registers, Keyboard {
  /** The registers that only keep what is written, by offset. */
  private readonly stored = Uint8Array.of(0, 0, 0, 0, 8, 0, 0, 0);
  private readonly divisor = Uint8Array.of(12, 0);
  private input: number[] = [];
  private fifoControl = 0;
  /** The transmitter has emptied, and the kernel has not been told. */
  private hasNewRoom = false;

  constructor(
    private readonly terminal: Terminal,
    private readonly line: InterruptLine,
  ) {
    terminal.connect(this);
  }

  get isDrained(): boolean {
    return this.input.length === 0;
  }

  get interruptsOnInput(): boolean {
    return (this.stored[ENABLE] & ENABLED.input) !== 0;
  }

  receive(byte: number): void {
    if (this.input.length < FIFO_BYTES) this.input.push(byte);
    this.update();
  }

  read(offset: number): number {
    if (offset <= ENABLE && this.stored[LINE_CONTROL] & DIVISOR_LATCH) return this.divisor[offset];
    if (offset === DATA) return this.takeInput();
    if (offset === IDENTIFY) return this.identify();
    if (offset === MODEM_STATUS) return this.modemStatus();
    if (offset !== LINE_STATUS) return this.stored[offset];
    if (this.terminal.port === this) this.terminal.polls++;
    return STATUS.hasRoom | (this.isDrained ? 0 : STATUS.hasInput);
  }

  write(offset: number, _size: AccessSize, value: number): void {
    if (offset <= ENABLE && this.stored[LINE_CONTROL] & DIVISOR_LATCH) this.divisor[offset] = value;
    else if (offset === DATA) this.send(value & 0xff);
    else if (offset === IDENTIFY) this.controlFifos(value);
    else if (offset === ENABLE) {
      if ((value ^ this.stored[ENABLE]) & ENABLED.room) this.hasNewRoom = (value & ENABLED.room) !== 0;
      this.stored[ENABLE] = value & 0x0f;
    } else this.stored[offset] = offset === MODEM_CONTROL ? value & 0x1f : value;
    this.update();
  }

  /** The line falls and rises again, so that the interrupt controller sees a new request. */
  private send(byte: number): void {
    this.hasNewRoom = false;
    this.update();
    this.hasNewRoom = true;
    if (this.stored[MODEM_CONTROL] & LOOPBACK) this.receive(byte);
    else this.terminal.show(byte, this);
  }

  private takeInput(): number {
    const byte = this.input.shift() ?? 0;
    this.update();
    return byte;
  }

  private controlFifos(value: number): void {
    const clears = (value ^ this.fifoControl) & FIFO.on ? FIFO.clearInput | FIFO.clearOutput : value;
    if (clears & FIFO.clearInput) this.input = [];
    if (clears & FIFO.clearOutput) this.hasNewRoom = true;
    this.fifoControl = value & 0xff;
  }

  private identify(): number {
    const { cause } = this;
    if (cause === CAUSE.room) this.hasNewRoom = false;
    this.update();
    return cause | (this.fifoControl & FIFO.on ? 0xc0 : 0);
  }

  /** In loopback, the four outputs come back as the four inputs. */
  private modemStatus(): number {
    const control = this.stored[MODEM_CONTROL];
    return control & LOOPBACK
      ? ((control & 0x0c) << 4) | ((control & 2) << 3) | ((control & 1) << 5)
      : CONNECTED;
  }

  private get cause(): number {
    const level = this.fifoControl & FIFO.on ? TRIGGER_LEVELS[this.fifoControl >> 6] : 1;
    if (this.interruptsOnInput && !this.isDrained)
      return this.input.length < level ? CAUSE.timeout : CAUSE.input;
    return this.stored[ENABLE] & ENABLED.room && this.hasNewRoom ? CAUSE.room : CAUSE.none;
  }

  private update(): void {
    this.line(this.cause !== CAUSE.none);
  }
}
