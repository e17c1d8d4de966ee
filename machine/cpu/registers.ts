// The numbers of the registers, and the bits of EFLAGS.
export const EAX = 0;
export const ECX = 1;
export const EDX = 2;
export const EBX = 3;
export const ESP = 4;
export const EBP = 5;
export const ESI = 6;
export const EDI = 7;
/** The segment registers. */
export const ES = 0;
export const CS = 1;
export const SS = 2;
export const DS = 3;
export const FS = 4;
export const GS = 5;

/** Among the byte registers. */
export const AH = 4;

export const REGISTER_NAMES = ["eax", "ecx", "edx", "ebx", "esp", "ebp", "esi", "edi"];
/** The shadow of the status flags follows those of the registers. */
export const FLAGS_SHADOW = 8;
export const SHADOW_NAMES = [...REGISTER_NAMES, "flags"].map((name) => `shadow${name.toUpperCase()}`);

export const FLAG_CF = 1 << 0;
/** This bit always reads as 1. */
export const FLAG_RESERVED = 1 << 1;
export const FLAG_PF = 1 << 2;
export const FLAG_AF = 1 << 4;
export const FLAG_ZF = 1 << 6;
export const FLAG_SF = 1 << 7;
export const FLAG_IF = 1 << 9;
export const FLAG_DF = 1 << 10;
export const FLAG_OF = 1 << 11;

/** The flags that arithmetic sets. */
export const STATUS_FLAGS = FLAG_CF | FLAG_PF | FLAG_AF | FLAG_ZF | FLAG_SF | FLAG_OF;
/** The other flags that this CPU keeps. */
export const CONTROL_FLAGS = FLAG_IF | FLAG_DF;

/** Where the rest of the CPU's state lies, in the array that begins with the eight registers. */
export const Slot = {
  eip: 8,
  controlFlags: 9,
  /** These three stand for the status flags: see flags.ts. */
  flagKind: 10,
  flagA: 11,
  flagB: 12,
  /** The steps left in this call of `run`. */
  budget: 13,
  /** The accesses that took a shortcut past the TLB, and are yet to be counted. */
  hits: 14,
  vector: 15,
  lastTransfer: 16,
  stackFloor: 17,
  /** The bets that the last step would have lost: see translate/tracker.ts. */
  lostBets: 18,
  /** The monitor sets these three: the base of the newest frame, a pointer to its first local, and who is running. */
  frameBase: 19,
  frame: 20,
  owner: 21,
  /** Whether a debugger must hear of every move to another page. */
  isDebugged: 22,
  /** One for each of the SHADOW_NAMES. */
  shadows: 23,
} as const;

export const SLOT_COUNT = Slot.shadows + SHADOW_NAMES.length;
