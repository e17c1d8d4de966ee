import { hex } from "../../kernel/hex.ts";
import { WILD_JUMP } from "../../kernel/paging/pfhandler.ts";
import type { Code } from "../run/program.ts";
import type { Target } from "../state/target.ts";
import type { Ledger } from "./ledger.ts";
import type { Reports } from "./reports.ts";
import { NEAR_NULL } from "./stray-accesses.ts";

/** A program may run code that it has written into its variables or a block of its own, but nowhere else. */
export function checkJumps(target: Target, code: Code, ledger: Ledger, reports: Reports): void {
  target.machine.cpu.onTranslate = (address): void => {
    if (address >= code.start && address < target.memory.mainHeap.start) return;
    const block = ledger.blockAt(address);
    if (block?.live && !block.stackOf) return;
    reports.derail({
      kind: "invalid-address",
      topic: "jump",
      message: `jump to ${hex(address)}, ${address < NEAR_NULL ? "which is NULL, or close to it" : "which is not code"}`,
      address,
      notes: [WILD_JUMP, "the process now runs whatever lies there, so nothing more is reported for it"],
    });
  };
}
