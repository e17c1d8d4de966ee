// String instructions. With a repeat prefix each iteration is a step of its own that jumps back to the
// instruction, so a page fault or the timer can come between any two.
import type { Meaning, Operand } from "../instruction.ts";
import { ECX, FLAG_DF, REGISTER_NAMES, Slot } from "../registers.ts";
import { condition } from "../translate/conditions.ts";
import type { Emitter } from "../translate/emitter.ts";
import { cmp } from "./arithmetic.ts";
import { mov } from "./move.ts";

/** Makes a string instruction of one that moves a value. */
export function repeated(meaning: Meaning): Meaning {
  return (code, ...operands) => {
    iterate(code, meaning, operands);
    if (code.repeat) code.repeatIf("ecx !== 0");
  };
}

/** `movs`, `stos` and `lods`. */
export const copy = repeated(mov);

/** `cmps` and `scas`. */
export function compare(code: Emitter, ...operands: Operand[]): void {
  iterate(code, cmp, operands);
  if (code.repeat) code.repeatIf(`ecx !== 0 && ${condition(code, code.repeat === "rep" ? "e" : "ne")}`);
}

function iterate(code: Emitter, meaning: Meaning, operands: Operand[]): void {
  if (code.repeat) code.skipIf("ecx === 0");
  meaning(code, ...operands);
  const { size } = operands.find(({ kind }) => kind === "memory") as Operand;
  const stride = code.value(`state[${Slot.controlFlags}] & ${FLAG_DF} ? ${-size} : ${size}`);
  for (const operand of operands)
    if (operand.kind === "memory") {
      const next = `${REGISTER_NAMES[operand.base]} + ${stride} | 0`;
      code.track?.offset(next, operand.base);
      code.setRegister(operand.base, next);
    }
  if (code.repeat) code.offsetRegister(ECX, ECX, -1);
}
