// Multiplication and division.
import { FlagKind } from "../flags.ts";
import { type Meaning, type Operand, register } from "../instruction.ts";
import { AH, EAX, EDX, FLAG_CF, FLAG_OF } from "../registers.ts";
import { setResultFlags } from "../translate/conditions.ts";
import type { Emitter } from "../translate/emitter.ts";
import {
  direct,
  type Place,
  places,
  reading,
  signExtend,
  writing,
  zeroExtend,
} from "../translate/operands.ts";

/** The halves of a double-width value: AH:AL, DX:AX or EDX:EAX. */
function halves(code: Emitter, size: number): { high: Place; low: Place } {
  return {
    high: direct(code, register(size === 1 ? AH : EDX, size)),
    low: direct(code, register(EAX, size)),
  };
}

/** The forms of `imul` that keep only the low half. */
export function imul(code: Emitter, target: Operand, source: Operand, factor: Operand = target): void {
  const [to, first, second] = places(code, writing(target), reading(source), reading(factor));
  const [a, b] = [first.read(), second.read()];
  code.setFlags(FlagKind.Multiply, to.size, a, b);
  to.write(`Math.imul(${a}, ${b})`);
}

export function widening(signed: boolean): Meaning {
  return (code, source) => {
    const { size } = source;
    const { high, low } = halves(code, size);
    const factors = [places(code, reading(source))[0].read(), low.read()];
    const [a, b] = signed ? factors : factors.map((factor) => zeroExtend(factor, size));
    const product = code.value(`Math.imul(${a}, ${b})`);
    const lower = code.value(signExtend(product, size));
    const upper = code.value(
      size === 4 ? `runtime.multiplyHigh(${a}, ${b}, ${signed})` : `${product} >> ${8 * size}`,
    );
    low.write(lower);
    high.write(upper);
    setResultFlags(code, lower, `${upper} === ${signed ? `${lower} >> 31` : 0} ? 0 : ${FLAG_CF | FLAG_OF}`);
  };
}

export function divide(signed: boolean): Meaning {
  return (code, source) => {
    const { high, low } = halves(code, source.size);
    const divisor = places(code, reading(source))[0].read();
    const [upper, lower] = [high.read(), low.read()];
    // Nearly every dividend fits in its lower half, and then one operator will do.
    const fits = signed
      ? `${upper} === ${lower} >> 31 && ${divisor} > 0`
      : `${upper} === 0 && ${divisor} !== 0`;
    const isShort = source.size === 4 ? fits : "0";
    const divides = `runtime.divide(${upper}, ${lower}, ${divisor}, ${source.size}, ${signed})`;
    code.failIf(code.usually(isShort, "0", `!${divides}`));
    const short = signed ? `${lower} / ${divisor}` : `(${lower} >>> 0) / (${divisor} >>> 0)`;
    const quotient = code.value(code.usually(isShort, `${short} | 0`, "runtime.extra[0]"));
    low.write(quotient);
    high.write(`${lower} - Math.imul(${quotient}, ${divisor}) | 0`);
  };
}
