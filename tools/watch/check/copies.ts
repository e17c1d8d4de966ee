// The library copies upward a byte at a time, so a copy onto its own source goes wrong without a sign.
import { hex } from "../../../kernel/include/hex.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import type { Machine } from "../../../machine/machine.ts";
import { UNMAPPED, type VirtualAddress } from "../../../machine/page-table.ts";
import { isPointer } from "../../../machine/shadow/rules.ts";
import { counted } from "../../base/text/wording.ts";
import type { Observation } from "../../findings/findings.ts";

export const COPYING_FUNCTIONS: readonly string[] = ["memcpy", "strcpy"];

/** For a call of one of those that has just begun. `first` is the address of its first argument. */
export function overlappingCopy(
  machine: Machine,
  name: string,
  first: VirtualAddress,
): Observation | undefined {
  const { mmu, ram } = machine;
  const [one, other] = [mmu.shadow?.peek(first, WORD) ?? 0, mmu.shadow?.peek(first + WORD, WORD) ?? 0];
  if (one !== other && isPointer(one) && isPointer(other)) return undefined;
  const argument = (index: number): number => {
    const at = mmu.peek(first + index * WORD, false);
    return ram.contains(at, WORD) ? ram.u32(at) : 0;
  };
  const [to, from] = [argument(0), argument(1)];
  const distance = Math.abs(to - from);
  // Compilers assign a struct to itself with memcpy, and no harm comes of it.
  if (distance === 0) return undefined;
  const overlaps = name === "memcpy" ? (argument(2) | 0) > distance : isAsLongAs(machine, from, distance);
  if (!overlaps) return undefined;
  return {
    kind: "overlapping-copy",
    severity: "warning",
    message: `${name} from ${hex(from)} to ${hex(to)} overlaps itself: they are only ${counted(distance, "byte")} apart`,
    address: to,
    notes: [
      to > from
        ? "it overwrites bytes before it has copied them, so the first ones are repeated: use memmove"
        : "it works only because this library copies upward, which C does not promise: use memmove",
    ],
  };
}

/** Whether a string has at least `length` characters, as far as its pages are in frames. */
function isAsLongAs({ mmu, ram }: Machine, string: VirtualAddress, length: number): boolean {
  for (let i = 0; i < length; i++) {
    const at = mmu.peek(string + i, false);
    if (at === UNMAPPED || ram.u8(at) === 0) return false;
  }
  return true;
}
