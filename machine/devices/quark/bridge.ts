// The Quark's legacy bridge, which decides which IRQ each PCI device raises. It does so in two steps: an "agent"
// takes each of a device's four pins to one of eight shared lines, PIRQA to PIRQH, and a route takes that to an IRQ.
import type { Board, InterruptLine } from "../../pc/board.ts";
import { INTEL, PciFunction } from "../pci/function.ts";
import { byWords, merged } from "../word-registers.ts";

const IDENTITY = { vendor: INTEL, device: 0x095e, kind: 0x060100 } as const;
const IRQS = 16;

/** In the configuration: a byte for each of the eight lines. It has an IRQ, or this bit if the line leads nowhere. */
const ROUTES = 0x60;
const UNROUTED = 0x80;
/** The IRQs that a route may name, a bit for each. */
const ROUTABLE = 0xdef8;

/** In the configuration: where the root complex's registers are, and in bit 0 whether they answer. */
const RCBA = 0xf0;
const ROOT_COMPLEX = { address: 0xfed1c000, length: 0x4000 } as const;
/** Among those registers: four agents of 16 bits each. The last is for the UARTs and the Ethernet. */
const AGENTS = 0x3140;

export class LegacyBridge {
  readonly pci: PciFunction;
  private readonly agents = Uint32Array.of(0, 0);
  private readonly irqs: InterruptLine[];
  private readonly sources: { readonly pin: number; isRaised: boolean }[] = [];
  private readonly rootComplex = byWords({
    readWord: (offset) => this.agents[(offset - AGENTS) / 4] ?? 0,
    writeWord: (offset, value, mask) => this.writeAgents((offset - AGENTS) / 4, value, mask),
  });

  constructor(private readonly board: Board) {
    this.irqs = Array.from({ length: IRQS }, (_, irq) => board.line(irq));
    this.pci = new PciFunction(board, IDENTITY);
    for (const offset of [ROUTES, ROUTES + 4]) this.pci.define(offset, UNROUTED * 0x01010101, 0x8f8f8f8f);
    this.pci.define(RCBA, ROOT_COMPLEX.address | 1, -ROOT_COMPLEX.length | 1);
    this.pci.onWrite = (): void => this.configure();
    this.configure();
  }

  /** Connects a device's pin, which is 1 for INTA. */
  connect(device: PciFunction, pin: number): void {
    const source = { pin, isRaised: false };
    this.sources.push(source);
    device.addInterrupt(pin, 0xff, (isRaised) => {
      if (isRaised === source.isRaised) return;
      source.isRaised = isRaised;
      this.route();
    });
  }

  private configure(): void {
    const { board, rootComplex } = this;
    const base = this.pci.readWord(RCBA);
    board.memory.detach(rootComplex);
    if (base & 1) board.memory.attach(base - 1, ROOT_COMPLEX.length, rootComplex);
    this.route();
  }

  private writeAgents(index: number, value: number, mask: number): void {
    if (index < 0 || index >= this.agents.length) return;
    this.agents[index] = merged(this.agents[index], value, mask);
    this.route();
  }

  private route(): void {
    let raised = 0;
    for (const { pin, isRaised } of this.sources) {
      const line = (this.agents[1] >> (16 + 4 * (pin - 1))) & 7;
      const route = (this.pci.readWord(ROUTES + (line & 4)) >> (8 * (line & 3))) & 0xff;
      if (isRaised && !(route & UNROUTED)) raised |= (1 << route) & ROUTABLE;
    }
    for (const [irq, line] of this.irqs.entries()) line((raised & (1 << irq)) !== 0);
  }
}
