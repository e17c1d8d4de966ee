// The Quark's Ethernet. Its first page of registers chooses frames and reaches the PHY, and its second is the DMA's.
import type { Board } from "../../pc/board.ts";
import { unsupported } from "../../pc/stop.ts";
import { PHY_ADDRESS, Phy } from "../ethernet/phy.ts";
import {
  type Card,
  isBroadcast,
  isFor,
  isMulticast,
  type Station,
  Wire,
  withCheck,
} from "../ethernet/wire.ts";
import { INTEL, PciFunction } from "../pci/function.ts";
import { byWords, merged, type WordRegisters } from "../word-registers.ts";
import { DMA_STATUS_OFFSET, Dma } from "./dma.ts";

const IDENTITY = { vendor: INTEL, device: 0x0937, kind: 0x020000 } as const;
const DP83848 = 0x20005c90;

/** Each register is the index of a word. */
const [CONFIGURATION, FILTER, PHY_COMMAND, PHY_DATA, ADDRESS_HIGH, ADDRESS_LOW] = [0, 1, 4, 5, 16, 17];
/** The offset of the DMA's registers. A bit of the first of them resets the whole card. */
const DMA = 0x1000;
const RESET = 1;
const CONFIGURED = { receive: 1 << 2, transmit: 1 << 3, loopback: 1 << 12, noCheck: 1 << 25 } as const;
const FILTERS = { none: 1 | (1 << 31), anyMulticast: 1 << 4, noBroadcast: 1 << 5 } as const;
const PHY_ACCESS = { busy: 1, write: 2 } as const;

export class QuarkEthernet implements WordRegisters, Card {
  readonly pci: PciFunction;
  private readonly registers = new Uint32Array(DMA / 4);
  private readonly phy = new Phy(DP83848);
  private readonly dma: Dma;
  private readonly wire: Wire;

  constructor(board: Board, address: number, peer: Station) {
    this.pci = new PciFunction(board, IDENTITY);
    this.pci.addBar(0, { space: "memory", address, length: 2 * DMA, registers: byWords(this) });
    this.pci.onWrite = (): void => this.work();
    this.dma = new Dma(board.ram, this.pci.interrupt);
    this.wire = new Wire(board.clock, this, peer);
  }

  readWord(offset: number): number {
    return offset < DMA ? this.registers[offset / 4] : this.dma.readWord(offset - DMA);
  }

  writeWord(offset: number, value: number, mask: number): void {
    const { registers } = this;
    if (offset === DMA && value & RESET) this.reset();
    else if (offset >= DMA) this.dma.writeWord(offset - DMA, value, mask);
    else registers[offset / 4] = merged(registers[offset / 4], value, mask);
    if (registers[PHY_COMMAND] & PHY_ACCESS.busy) this.accessPhy();
    if (registers[CONFIGURATION] & CONFIGURED.loopback) unsupported("the Quark Ethernet's loopback mode");
    // Looking at the rings after a write to the status would set again the bits that say that they have run out.
    if (offset !== DMA + DMA_STATUS_OFFSET) this.work();
  }

  sendNext(): boolean {
    const isOn = (this.registers[CONFIGURATION] & CONFIGURED.transmit) !== 0;
    return isOn && this.pci.isBusMaster && this.dma.sendNext(this.wire);
  }

  receive(frame: Uint8Array): boolean {
    const configuration = this.registers[CONFIGURATION];
    if (!(configuration & CONFIGURED.receive) || !this.accepts(frame)) return true;
    if (!this.pci.isBusMaster || !this.dma.isReceiving) return false;
    return this.dma.store(configuration & CONFIGURED.noCheck ? frame : withCheck(frame));
  }

  private reset(): void {
    this.registers.fill(0);
    this.dma.reset();
    this.wire.clear();
  }

  /** Does whatever a write has made possible. */
  private work(): void {
    this.wire.transmit();
    this.wire.deliver();
  }

  private accepts(frame: Uint8Array): boolean {
    const { registers } = this;
    const filter = registers[FILTER];
    if (filter & FILTERS.none) return true;
    if (isBroadcast(frame)) return !(filter & FILTERS.noBroadcast);
    if (isMulticast(frame)) return (filter & FILTERS.anyMulticast) !== 0;
    return isFor(frame, registers[ADDRESS_LOW], registers[ADDRESS_HIGH]);
  }

  /** The command has five bits for the register from bit 6, and then five for the PHY's address. */
  private accessPhy(): void {
    const { registers, phy } = this;
    const command = registers[PHY_COMMAND];
    const [register, isThere] = [(command >> 6) & 31, ((command >> 11) & 31) === PHY_ADDRESS];
    if (!(command & PHY_ACCESS.write)) registers[PHY_DATA] = isThere ? phy.read(register) : 0xffff;
    else if (isThere) phy.write(register, registers[PHY_DATA]);
    registers[PHY_COMMAND] &= ~PHY_ACCESS.busy;
  }
}
