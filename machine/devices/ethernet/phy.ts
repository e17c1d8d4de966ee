// The chip between an Ethernet card and its cable, with the registers of IEEE 802.3. Its link is always up.

/** Where both cards have it, among the 32 that they could address. */
export const PHY_ADDRESS = 1;

const [CONTROL, STATUS, ID_HIGH, ID_LOW, OFFERED, PARTNER] = [0, 1, 2, 3, 4, 5];
/** A reset and a new negotiation take no time, so these bits of CONTROL never read as set. */
const SELF_CLEARING = 0x8200;
const NEGOTIATES_FULL_DUPLEX = 0x1100;
/** It can do 10 and 100 Mbit/s, has finished negotiating, and has a link. */
const LINKED = 0x786d;
const EVERY_SPEED = 0x01e1;
const ACKNOWLEDGED = 0x4000;

export class Phy {
  private readonly registers = new Uint16Array(32);

  /** `id` names the maker and the model. */
  constructor(id: number) {
    const { registers } = this;
    registers[CONTROL] = NEGOTIATES_FULL_DUPLEX;
    registers[STATUS] = LINKED;
    registers[ID_HIGH] = id >>> 16;
    registers[ID_LOW] = id;
    registers[OFFERED] = EVERY_SPEED;
    registers[PARTNER] = EVERY_SPEED | ACKNOWLEDGED;
  }

  read(register: number): number {
    return this.registers[register];
  }

  write(register: number, value: number): void {
    if ([STATUS, ID_HIGH, ID_LOW, PARTNER].includes(register)) return;
    this.registers[register] = register === CONTROL ? value & ~SELF_CLEARING : value;
  }
}
