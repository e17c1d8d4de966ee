// The Intel 82545EM Ethernet card, with its BARs where VirtualBox has them.
import type { Board } from "../../pc/board.ts";
import { INTEL, PciFunction } from "../pci/function.ts";
import { byWords, merged, type WordRegisters } from "../word-registers.ts";
import {
  ADDRESS_VALID,
  CTRL,
  EECD,
  EERD,
  ICR,
  ICS,
  IMC,
  IMS,
  MDIC,
  RAL,
  REGISTER_BYTES,
  STATUS,
} from "./e1000-registers.ts";
import { Rings } from "./e1000-rings.ts";
import { Eeprom } from "./eeprom.ts";
import { PHY_ADDRESS, Phy } from "./phy.ts";
import { type Card, type Station, Wire } from "./wire.ts";

const IDENTITY = { vendor: INTEL, device: 0x100f, kind: 0x020000 } as const;
const IRQ = 11;
/** The first three words are the card's address, 08:00:27:00:00:01. */
const EEPROM = { 0: 0x0008, 1: 0x0027, 2: 0x0100, 13: IDENTITY.device, 14: IDENTITY.vendor } as const;
const MARVELL_88E1011 = 0x01410c20;

const RESET = 1 << 26;
const RESET_PHY = 1 << 31;
/** The link is up, in full duplex, at 1000 Mbit/s. */
const LINKED = 0x83;
const EVERY_CAUSE = 0x1ffff;
/** Bits of EECD: the EEPROM is there, and the kernel may use its pins. */
const EEPROM_GRANTED = 0x180;
const EEPROM_READ = { start: 1, done: 0x10 } as const;
const PHY_ACCESS = { write: 1 << 26, read: 1 << 27, ready: 1 << 28, error: 1 << 30 } as const;

export class E1000 implements WordRegisters, Card {
  readonly pci: PciFunction;
  private readonly registers = new Uint32Array(REGISTER_BYTES / 4);
  private readonly eeprom = new Eeprom(EEPROM);
  private readonly phy = new Phy(MARVELL_88E1011);
  private readonly rings: Rings;
  private readonly wire: Wire;

  constructor(board: Board, peer: Station) {
    this.rings = new Rings(board.ram, this.registers, (causes) => this.signal(causes));
    this.wire = new Wire(board.clock, this, peer);
    const pci = new PciFunction(board, IDENTITY);
    pci.addBar(0, { space: "memory", address: 0xf0000000, length: REGISTER_BYTES, registers: byWords(this) });
    pci.addBar(2, { space: "ports", address: 0xd010, length: 8, registers: byWords(throughPorts(this)) });
    pci.addInterrupt(1, IRQ, board.line(IRQ));
    pci.onWrite = (): void => this.work();
    this.pci = pci;
    this.reset();
  }

  readWord(offset: number): number {
    const [register, value] = [offset / 4, this.registers[offset / 4]];
    if (register === STATUS) return LINKED;
    if (register === EECD) return this.eeprom.pins | EEPROM_GRANTED;
    if (register === ICR) this.dismiss(value);
    return value;
  }

  writeWord(offset: number, value: number, mask: number): void {
    const { registers } = this;
    const register = offset / 4;
    if (register === CTRL && value & RESET) this.reset();
    else if (register === CTRL) registers[CTRL] = merged(registers[CTRL], value, mask & ~RESET_PHY);
    else if (register === EECD) this.eeprom.pins = value;
    else if (register === EERD) registers[EERD] = this.readEeprom(value);
    else if (register === MDIC) registers[MDIC] = this.accessPhy(value);
    else if (register === ICR) this.dismiss(value);
    else if (register === ICS) this.signal(value & EVERY_CAUSE);
    else if (register === IMS) registers[IMS] |= value & EVERY_CAUSE;
    else if (register === IMC) registers[IMS] &= ~value;
    else registers[register] = merged(registers[register], value, mask);
    this.work();
  }

  sendNext(): boolean {
    return this.pci.isBusMaster && this.rings.sendNext(this.wire);
  }

  receive(frame: Uint8Array): boolean {
    return this.pci.isBusMaster && this.rings.receive(frame);
  }

  private reset(): void {
    const { registers, eeprom } = this;
    registers.fill(0);
    registers[RAL] = eeprom.word(0) | (eeprom.word(1) << 16);
    registers[RAL + 1] = eeprom.word(2) | ADDRESS_VALID;
    this.wire.clear();
  }

  /** Does whatever a write has made possible. */
  private work(): void {
    this.wire.transmit();
    this.wire.deliver();
    this.updateInterrupt();
  }

  private signal(causes: number): void {
    this.registers[ICR] |= causes;
    this.updateInterrupt();
  }

  private dismiss(causes: number): void {
    this.registers[ICR] &= ~causes;
    this.updateInterrupt();
  }

  private updateInterrupt(): void {
    this.pci.interrupt((this.registers[ICR] & this.registers[IMS]) !== 0);
  }

  /** The request has the word's address in its second byte, and the answer adds the word in its upper half. */
  private readEeprom(request: number): number {
    if (!(request & EEPROM_READ.start)) return request & 0xff00;
    return (this.eeprom.word((request >> 8) & 0xff) << 16) | (request & 0xff00) | EEPROM_READ.done;
  }

  /** The request has 16 bits of data, then five for the register and five for the PHY's address. */
  private accessPhy(request: number): number {
    const register = (request >> 16) & 31;
    if (((request >> 21) & 31) !== PHY_ADDRESS) return request | PHY_ACCESS.ready | PHY_ACCESS.error;
    if (request & PHY_ACCESS.write) this.phy.write(register, request & 0xffff);
    return (
      merged(request, this.phy.read(register), request & PHY_ACCESS.read ? 0xffff : 0) | PHY_ACCESS.ready
    );
  }
}

/** Two words of ports reach every register: the first takes an offset, and the second is the register there. */
function throughPorts(card: WordRegisters): WordRegisters {
  let chosen = 0;
  return {
    readWord: (offset): number => {
      if (offset === 0) return chosen;
      return chosen < REGISTER_BYTES ? card.readWord(chosen & ~3) : 0;
    },
    writeWord: (offset, value, mask): void => {
      if (offset === 0) chosen = merged(chosen, value, mask);
      else if (chosen < REGISTER_BYTES) card.writeWord(chosen & ~3, value, mask);
    },
  };
}
