// Finds a loop that has no way out and no effect, such as `while (1) sleep(100);`, from its instructions.

import { ESP } from "../../machine/cpu/registers.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { FrameRules } from "./frame-rules.ts";

/** A loop that does nothing but call these does nothing. */
const PASSING_TIME = /^(sleep(ms|10+)?|usleep|__sys_sleepms|recvtime|recvclr|yield|resched|pause|enable)$/;
const HARMLESS = ["nop", "push", "hlt", "sti", "cli"];
const LONGEST_LOOP = 32;

export function passesTime(name: string): boolean {
  return PASSING_TIME.test(name);
}

/** `mayCall` tells whether the function at an address only passes the time. */
export function startsEmptyLoop(
  rules: FrameRules,
  start: VirtualAddress,
  mayCall: (address: VirtualAddress) => boolean,
): boolean {
  const seen = new Set<VirtualAddress>();
  if (!rules.isInstruction(start)) return false;
  for (let address = start; !seen.has(address); ) {
    const instruction = rules.instructionAt(address);
    if (!instruction || seen.add(address).size > LONGEST_LOOP) return false;
    const { mnemonic } = instruction.opcode;
    const [first] = instruction.operands;
    address += instruction.length;
    const destination = first?.kind === "immediate" ? address + first.value : 0;
    const isLocal = first?.kind === "register" || (first?.kind === "memory" && first.base === ESP);
    if (mnemonic === "jmp") address = destination;
    else if (mnemonic === "call" && !mayCall(destination)) return false;
    else if (
      mnemonic !== "call" &&
      !HARMLESS.includes(mnemonic) &&
      !(isLocal && /^(mov|add|sub|lea)$/.test(mnemonic))
    )
      return false;
  }
  return true;
}
