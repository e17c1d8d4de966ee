// The 82545EM's EEPROM: 64 words of 16 bits, which a kernel may read a bit at a time through four pins.
import { unsupported } from "../../pc/stop.ts";

const WORDS = 64;
/** The last word makes all of them add up to this. */
const SUM = 0xbaba;
/** The pins, as bits of the card's EECD register. */
const PIN = { clock: 1, select: 2, toChip: 4, fromChip: 8 } as const;
/** A command is a 1, two bits that say what to do, and six of address. */
const COMMAND_START = 1 << 8;
const READ = 2;

export class Eeprom {
  private readonly words = new Uint16Array(WORDS);
  private driven = 0;
  /** The bits of the command that have come in so far. */
  private command = 0;
  /** How many bits have gone out since the command was whole. */
  private sent = 0;

  /** `contents` has the words that are not 0, by their addresses. */
  constructor(contents: Readonly<Record<number, number>>) {
    Object.assign(this.words, contents);
    this.words[WORDS - 1] = this.words.reduce((rest, word) => rest - word, SUM);
  }

  word(address: number): number {
    return this.words[address % WORDS];
  }

  /** A read sends a 0, and then the words from its address on, each with its highest bit first. */
  get pins(): number {
    const bit = this.sent - 1;
    const isHigh = bit >= 0 && (this.word(this.command + (bit >> 4)) << (bit & 15)) & 0x8000;
    return this.driven | (isHigh ? PIN.fromChip : 0);
  }

  set pins(pins: number) {
    const hasClockRisen = pins & ~this.driven & PIN.clock;
    this.driven = pins & (PIN.clock | PIN.select | PIN.toChip);
    if (!(pins & PIN.select)) this.command = this.sent = 0;
    else if (hasClockRisen && this.command >= COMMAND_START) this.sent++;
    else if (hasClockRisen) this.takeBit(pins & PIN.toChip ? 1 : 0);
  }

  private takeBit(bit: number): void {
    this.command = (this.command << 1) | bit;
    if (this.command >= COMMAND_START && ((this.command >> 6) & 3) !== READ)
      unsupported("writing to the 82545EM's EEPROM");
  }
}
