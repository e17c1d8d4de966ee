// One function of a PCI device: its 256 bytes of configuration, and the windows that its BARs open on the buses.
import type { Board, InterruptLine } from "../../pc/board.ts";
import type { Registers } from "../../pc/bus.ts";
import { merged, type WordRegisters } from "../word-registers.ts";

export const INTEL = 0x8086;

/** Byte offsets of the header's words. */
export const config = { id: 0, command: 4, kind: 8, header: 0xc, bars: 0x10, interrupt: 0x3c } as const;
const CONFIG_BYTES = 256;
/** Bits of the word that has the command and the status. */
const COMMAND = { ports: 1, memory: 2, busMaster: 4, noInterrupts: 1 << 10, interrupting: 1 << 19 } as const;
export const MANY_FUNCTIONS = 0x80 << 16;
const PORT_BAR = 1;

export interface Identity {
  readonly device: number;
  readonly vendor: number;
  /** The class, the subclass and the interface, a byte each. */
  readonly kind: number;
}

/** What a base address register leads to. */
export interface Bar {
  readonly space: "ports" | "memory";
  /** Where the firmware leaves it. */
  readonly address: number;
  /** A power of 2. */
  readonly length: number;
  readonly registers: Registers;
}

export class PciFunction implements WordRegisters {
  /** Told after each write, with the offset of the word. */
  onWrite: ((offset: number) => void) | undefined;
  private readonly words = new Uint32Array(CONFIG_BYTES / 4);
  private readonly writable = new Uint32Array(CONFIG_BYTES / 4);
  /** By the offset of their words. */
  private readonly bars = new Map<number, Bar>();
  private line: InterruptLine | undefined;

  /** It starts as the firmware leaves it: it answers at its BARs, but may not use memory itself. */
  constructor(
    private readonly board: Board,
    { device, vendor, kind }: Identity,
  ) {
    const { ports, memory, busMaster, noInterrupts } = COMMAND;
    this.define(config.id, (device << 16) | vendor);
    this.define(config.command, ports | memory, ports | memory | busMaster | noInterrupts);
    this.define(config.kind, kind << 8);
    this.define(config.header, 0, 0xffff);
  }

  get isBusMaster(): boolean {
    return (this.readWord(config.command) & COMMAND.busMaster) !== 0;
  }

  /** Sets a word, and says which of its bits a kernel may change. */
  define(offset: number, value: number, writable = 0): void {
    this.words[offset / 4] = value;
    this.writable[offset / 4] = writable;
  }

  /** A BAR's low bits cannot be written, so a kernel learns its length by writing all ones. */
  addBar(index: number, bar: Bar): void {
    const offset = config.bars + 4 * index;
    this.define(offset, bar.address | (bar.space === "ports" ? PORT_BAR : 0), -bar.length);
    this.bars.set(offset, bar);
    this.placeBars();
  }

  /** `pin` is 1 for INTA. `irq` is only a note that the firmware leaves for the kernel, and routes nothing. */
  addInterrupt(pin: number, irq: number, line: InterruptLine): void {
    this.define(config.interrupt, (pin << 8) | irq, 0xff);
    this.line = line;
  }

  readonly interrupt: InterruptLine = (isRaised) => {
    const command = this.readWord(config.command);
    this.words[config.command / 4] = merged(command, isRaised ? -1 : 0, COMMAND.interrupting);
    this.line?.(isRaised && !(command & COMMAND.noInterrupts));
  };

  readWord(offset: number): number {
    return offset < CONFIG_BYTES ? this.words[offset / 4] : 0;
  }

  writeWord(offset: number, value: number, mask: number): void {
    if (offset >= CONFIG_BYTES) return;
    this.words[offset / 4] = merged(this.readWord(offset), value, mask & this.writable[offset / 4]);
    this.placeBars();
    this.interrupt((this.readWord(config.command) & COMMAND.interrupting) !== 0);
    this.onWrite?.(offset);
  }

  private placeBars(): void {
    for (const [offset, { space, length, registers }] of this.bars) {
      this.board[space].detach(registers);
      if (this.readWord(config.command) & COMMAND[space])
        this.board[space].attach((this.readWord(offset) & -length) >>> 0, length, registers);
    }
  }
}
