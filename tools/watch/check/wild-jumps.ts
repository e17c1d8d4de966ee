import { hex } from "../../../kernel/include/hex.ts";
import { NEAR_NULL, WILD_JUMP } from "../../../kernel/paging/diagnostics.ts";
import { UNMAPPED, type VirtualAddress } from "../../../machine/page-table.ts";
import type { Code, LiveTarget } from "../../state/target.ts";
import type { Ledger } from "./ledger.ts";
import type { Reports } from "./reports.ts";
import type { Stacks } from "./stacks.ts";

const MOV_ECX = 0xb9;
const MOV_ECX_BYTES = 5;
const JMP = 0xe9;

/** A program may run code that it has written into its variables, a block, a mapped region or the firmware, but nowhere else. */
export function checkJumps(
  target: LiveTarget,
  code: Code,
  ledger: Ledger,
  stacks: Stacks,
  reports: Reports,
): void {
  target.machine.cpu.onTranslate = (address): void => {
    if (address >= code.start && address < target.memory.mainHeap.start) return;
    const { memory } = target;
    const block = ledger.blockAt(address);
    const isMapped =
      (address >= memory.privateStart || target.isWholeKernel) &&
      memory.isOpen(address, false) &&
      !memory.heapAt(address);
    const isOnStack = block?.live ? block.stackOf !== undefined : stacks.holds(address);
    if (isOnStack ? isTrampoline(target, address) : block?.live || isMapped) return;
    reports.derail({
      kind: "invalid-address",
      topic: "jump",
      message: `jump to ${hex(address)}, ${address < NEAR_NULL ? "which is NULL, or close to it" : "which is not code"}`,
      address,
      notes: [WILD_JUMP, "the process now runs whatever lies there, so nothing more is reported for it"],
    });
  };
}

/** gcc puts two instructions on the stack for a pointer to a nested function. */
function isTrampoline({ machine: { ram, mmu } }: LiveTarget, address: VirtualAddress): boolean {
  const has = (offset: number, byte: number): boolean => {
    const at = mmu.peek(address + offset, false);
    return at !== UNMAPPED && ram.u8(at) === byte;
  };
  return has(0, MOV_ECX) && has(MOV_ECX_BYTES, JMP);
}
