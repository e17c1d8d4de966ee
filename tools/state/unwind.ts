// Backtraces of machine code, by the chain of frame pointers. Reading one changes nothing.

import { WORD } from "../../kernel/include/layouts.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";

export interface Registers {
  readonly eip: VirtualAddress;
  readonly esp: VirtualAddress;
  readonly ebp: VirtualAddress;
}

export interface Unwindable {
  /** The word at an address, or undefined if it cannot be read. */
  word(address: VirtualAddress): number | undefined;
  isCode(address: VirtualAddress): boolean;
  /** Whether the function at this address is one that an optimiser left without a frame. */
  isFrameless(address: VirtualAddress): boolean;
  /** The return address that lies at the bottom of every stack. */
  readonly userret: VirtualAddress;
}

const PROLOGUE_BYTES = 16;

const PUSH_EBP = 0x55;
const RET = 0xc3;
/** These are pairs of bytes, as a little-endian word shows them. */
const MOV_EBP_ESP = 0xe589;
const INT_0x80 = 0x80cd;
const MOV_EAX = 0xb8;
const MOV_EAX_BYTES = 5;

/** Writes the instruction that is running, and then each return address, innermost first. Returns how many there are. */
export function unwindInto(
  addresses: VirtualAddress[],
  most: number,
  memory: Unwindable,
  registers: Registers,
): number {
  addresses[0] = registers.eip;
  let count = 1;
  let frame = registers.ebp;
  for (let slot = framelessReturn(memory, registers) ?? frame + WORD; count < most; slot = frame + WORD) {
    const address = memory.word(slot);
    if (address === undefined || address === memory.userret || !memory.isCode(address)) break;
    addresses[count++] = address;
    if (slot !== frame + WORD) continue;
    const outer = memory.word(frame);
    if (outer === undefined || outer <= frame) break;
    frame = outer;
  }
  return count;
}

/** Where the return address lies if the running function has no frame yet, or no longer, or never does. */
function framelessReturn(memory: Unwindable, { eip, esp }: Registers): VirtualAddress | undefined {
  if (!memory.isCode(eip)) return esp;
  const next = pairAt(memory, eip);
  const opcode = next & 0xff;
  if (opcode === RET || next === INT_0x80) return esp;
  if (opcode === MOV_EAX && pairAt(memory, eip + MOV_EAX_BYTES) === INT_0x80) return esp;
  // A stack overflow is noticed just after its instruction, so this push may have been done.
  if (opcode === PUSH_EBP && pairAt(memory, eip + 1) === MOV_EBP_ESP)
    return memory.isCode(memory.word(esp) ?? 0) ? esp : esp + WORD;
  if (next === MOV_EBP_ESP) return esp + WORD;
  return memory.isFrameless(eip) ? esp : undefined;
}

function pairAt(memory: Unwindable, address: VirtualAddress): number {
  return (memory.word(address) ?? 0) & 0xffff;
}

/** gcc's main aligns the stack first, so the frame is looked for a little way into a function. */
export function makesFrame(code: Uint8Array): boolean {
  const start = code.subarray(0, PROLOGUE_BYTES);
  return start.some(
    (byte, at) => byte === PUSH_EBP && (at === 0 || (code[at + 1] | (code[at + 2] << 8)) === MOV_EBP_ESP),
  );
}
