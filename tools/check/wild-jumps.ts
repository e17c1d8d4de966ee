import { hex } from "../../kernel/hex.ts";
import { WILD_JUMP } from "../../kernel/paging/pfhandler.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { Code } from "../run/program.ts";
import type { Target } from "../state/target.ts";
import type { Ledger } from "./ledger.ts";
import type { Reports } from "./reports.ts";
import { NEAR_NULL } from "./stray-accesses.ts";

const MOV_ECX = 0xb9;
const MOV_ECX_BYTES = 5;
const JMP = 0xe9;

/** A program may run code that it has written into its variables, a block or a mapped region, but nowhere else. */
export function checkJumps(target: Target, code: Code, ledger: Ledger, reports: Reports): void {
  target.machine.cpu.onTranslate = (address): void => {
    if (address >= code.start && address < target.memory.mainHeap.start) return;
    const block = ledger.blockAt(address);
    if (block?.live && (!block.stackOf || isTrampoline(target, address))) return;
    if (address >= target.memory.privateStart && !target.memory.heapAt(address)) return;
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
function isTrampoline({ machine: { ram } }: Target, address: VirtualAddress): boolean {
  return (
    ram.contains(address, MOV_ECX_BYTES + 1) &&
    ram.u8(address) === MOV_ECX &&
    ram.u8(address + MOV_ECX_BYTES) === JMP
  );
}
