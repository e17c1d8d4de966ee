// The machine carries shadows and tests bounds. What an identity stands for, and what a failed test means,
// is known only to a monitor. Like any observer, it must not change the run.
import type { Instruction } from "../cpu/instruction.ts";
import type { VirtualAddress } from "../page-table.ts";
import type { ShadowWord } from "./rules.ts";

/** In a call from translated code, EIP, ESP and EBP are current; the other registers may not be. */
export interface Monitor {
  /** Asked as an instruction is about to run for the first time, with every register current. */
  hintFor(eip: VirtualAddress, instruction: Instruction): Hint | undefined;
  /** Whether a page may be accessed through any pointer without an identity. Call `Mmu.rewatch` after a change. */
  isSafe(page: VirtualAddress, write: boolean): boolean;
  /** An access is outside its pointer's bounds, or has none and is to a page that is not safe. No byte has changed. */
  access(address: VirtualAddress, size: number, write: boolean, pointer: ShadowWord): void;
  /** A value that was never set is about to decide something. */
  decides(shadow: ShadowWord, what: "branch" | "address"): void;
  /** A function is about to make `base` its frame pointer, or to give that up. */
  enter(plan: number, base: VirtualAddress): void;
  leave(base: VirtualAddress): void;
}

/** What a monitor knows of an instruction that its bytes do not say. */
export interface Hint {
  /** These constants are addresses of variables. */
  readonly displacement?: ShadowWord;
  readonly immediate?: ShadowWord;
  /** Its access is to a fixed address, and needs no check. */
  readonly needsNoCheck?: boolean;
  /** Here EBP stands for a pointer to a local variable: the one with this number among the frame's identities. */
  readonly local?: number;
  /** The instruction reaches that variable from ESP instead of EBP. */
  readonly isLocalFromEsp?: boolean;
  /** It is the `mov ebp, esp` of a function that the monitor wants to hear of. */
  readonly prologue?: Prologue;
  /** It gives up such a function's frame. */
  readonly isEpilogue?: boolean;
}

export interface Prologue {
  /** For `Monitor.enter`. */
  readonly plan: number;
  /** The words to mark as unset, when that is all that `enter` would do. Translated code then marks them itself. */
  readonly marks?: readonly { readonly offset: number; readonly shadow: ShadowWord }[];
}
