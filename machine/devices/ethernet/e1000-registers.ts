// The 82545EM's registers, by the names in Intel's manual.

export const REGISTER_BYTES = 0x20000;

/** Each is the index of a word, which is a quarter of the offset that the manual gives. */
export const CTRL = 0x0000 / 4;
export const STATUS = 0x0008 / 4;
export const EECD = 0x0010 / 4;
export const EERD = 0x0014 / 4;
export const MDIC = 0x0020 / 4;
export const ICR = 0x00c0 / 4;
export const ICS = 0x00c8 / 4;
export const IMS = 0x00d0 / 4;
export const IMC = 0x00d8 / 4;
export const RCTL = 0x0100 / 4;
export const TCTL = 0x0400 / 4;
/** The first registers of the two rings. */
export const RDBAL = 0x2800 / 4;
export const TDBAL = 0x3800 / 4;
/** The first of 16 pairs, each with an address for which the card takes frames. */
export const RAL = 0x5400 / 4;
export const ADDRESS_VALID = 1 << 31;

/** How far each register of a ring is from the first. */
export const ring = { low: 0, high: 1, length: 2, head: 4, tail: 6 } as const;

/** The causes of an interrupt, as bits of ICR. */
export const CAUSE = { sent: 1, nothingToSend: 2, fewBuffers: 0x10, received: 0x80 } as const;
