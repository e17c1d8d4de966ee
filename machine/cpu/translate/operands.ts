// Reads and writes operands of any kind and size in one way.
import type { AccessSize } from "../../mmu.ts";
import type { Operand, RegisterOperand } from "../instruction.ts";
import { REGISTER_NAMES } from "../registers.ts";
import type { Access, Bytes, Emitter } from "./emitter.ts";
import { PLAIN } from "./inline-rules.ts";

/** An operand that is ready for use. `read` sign-extends, and `write` drops the bits that do not fit. */
export interface Place {
  size: number;
  read(): string;
  write(value: string): void;
}

interface Use {
  operand: Operand;
  write: boolean;
}

export function reading(operand: Operand): Use {
  return { operand, write: false };
}

/** The operand may be read as well. */
export function writing(operand: Operand): Use {
  return { operand, write: true };
}

/** Makes ready all the operands of an instruction that may be in memory: see `Emitter.open`. */
export function places(code: Emitter, ...uses: Use[]): Place[] {
  const opened = code.open(uses.filter((use): use is Access => use.operand.kind === "memory"));
  return uses.map(({ operand }) =>
    operand.kind === "memory"
      ? memoryPlace(code, opened.shift() as Bytes, operand.size as AccessSize)
      : direct(code, operand),
  );
}

/** The place of a register or a constant, which needs no translation. */
export function direct(code: Emitter, operand: Operand): Place {
  if (operand.kind === "register") return registerPlace(code, operand);
  if (operand.kind === "memory") throw new Error("a memory operand must be opened");
  return {
    size: operand.size,
    read: (): string => {
      code.track?.input(`(${operand.value})`, `${code.track.hint.immediate ?? PLAIN}`);
      return `(${operand.value})`;
    },
    write: (): void => {
      throw new Error("a constant cannot be written");
    },
  };
}

export function signExtend(value: string, size: number): string {
  return size === 4 ? `(${value} | 0)` : `((${value}) << ${32 - 8 * size} >> ${32 - 8 * size})`;
}

/** A doubleword is left as it is, so it may be negative. */
export function zeroExtend(value: string, size: number): string {
  return size === 4 ? value : `(${value} & ${2 ** (8 * size) - 1})`;
}

function memoryPlace(code: Emitter, bytes: Bytes, size: AccessSize): Place {
  return {
    size,
    read: () => code.value(bytes.load(0, size)),
    write: (value): void => bytes.store(0, size, value),
  };
}

function registerPlace(code: Emitter, { index, size }: RegisterOperand): Place {
  const isHighByte = size === 1 && index >= 4;
  const whole = isHighByte ? index - 4 : index;
  const name = REGISTER_NAMES[whole];
  const { track } = code;
  const shift = isHighByte ? 8 : 0;
  const mask = (2 ** (8 * size) - 1) << shift;
  const read = (): string => {
    const value = code.value(size === 4 ? name : `${name} << ${32 - 8 * size - shift} >> ${32 - 8 * size}`);
    const shadow = track?.register(whole) ?? PLAIN;
    track?.input(value, size === 4 ? shadow : track.call("narrow", shadow, shift / 8, size));
    return value;
  };
  if (size === 4) return { size, read, write: (value): void => code.setRegister(whole, value) };
  return {
    size,
    read,
    write: (value): void => {
      const merged = `${name} & ${~mask} | (${value}) << ${shift} & ${mask}`;
      // The rest of the register counts as plain from now on, which saves looking at its shadow.
      track?.copy(merged, isHighByte ? undefined : value);
      code.setRegister(whole, merged);
    },
  };
}
