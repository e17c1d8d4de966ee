// Addresses as users type them.

import { OPTIONAL_VARIABLES } from "../../../../kernel/include/abi.ts";
import { UsageError } from "../../../base/usage-error.ts";
import type { Dump } from "../../../state/dump.ts";

const NUMBER = /^(0x[\da-f]+|0|[1-9]\d*)$/i;
const DEFAULT_BYTES = 64;
const MOST_BYTES = 1 << 20;

/** `0x142000`, `1318912`, `memlist` or `proctab+56`. */
export function parseAddress(dump: Dump, text: string): number {
  const [base, offset = "0", ...extra] = text.split("+").map((part) => part.trim());
  const variable = Object.hasOwn(dump.layout.variables, base) ? dump.layout.variables[base] : undefined;
  const symbol = dump.symbols.find(({ name }) => name === base);
  // A program may have a `marks` of its own, for example.
  const named = Object.hasOwn(OPTIONAL_VARIABLES, base) ? (symbol ?? variable) : (variable ?? symbol);
  if (!named && !NUMBER.test(base)) {
    const hint = /^[\da-f]+$/i.test(base)
      ? `for hexadecimal, write 0x${base}`
      : "it is neither a number nor a symbol of this dump";
    throw new UsageError(`${base} is no address: ${hint}`);
  }
  const address = (named?.address ?? Number(base)) + Number(offset);
  if (!NUMBER.test(offset) || extra.length > 0 || address >= 2 ** 32)
    throw new UsageError(`${text} is no 32-bit address`);
  return address;
}

/** An address, and perhaps `:` and a count of bytes. */
export function parseRange(dump: Dump, text: string): [start: number, length: number] {
  const [address, length = String(DEFAULT_BYTES), ...extra] = text.split(":");
  if (!NUMBER.test(length) || extra.length > 0 || Number(length) < 1 || Number(length) > MOST_BYTES)
    throw new UsageError(`in ${text}, the length must be from 1 to ${MOST_BYTES} bytes`);
  return [parseAddress(dump, address), Number(length)];
}
