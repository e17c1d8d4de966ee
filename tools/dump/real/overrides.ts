import { UsageError } from "../../base/usage-error.ts";
import type { Field, Struct } from "../../state/layout.ts";
import { OPTIONAL_FIELDS, STOCK_STRUCTS, STRUCT_NAMES, type StructName } from "../../state/stock-structs.ts";

/** The values of --layout, by names such as "NPROC", "procent" and "procent.prname". */
export type Overrides = ReadonlyMap<string, number>;

/** A queue's ID is a signed 16-bit number, which bounds the tables. */
export const LARGEST_COUNT = 0x7fff;
export const MOST_STRUCT_BYTES = 0x10000;
const COUNTS = ["NPROC", "NSEM", "NBPOOLS"];

export function parseOverrides(flags: readonly string[]): Overrides {
  const overrides = new Map<string, number>();
  for (const flag of flags) {
    const refuse = (cause: string): UsageError => new UsageError(`--layout ${flag}: ${cause}`);
    const match = /^\s*([\w.]+)\s*=\s*(\d+|0x[\da-f]+)\s*$/i.exec(flag);
    if (!match) throw refuse("write NAME=NUMBER, as in NPROC=50, procent=64 or procent.prname=20");
    const [name, value] = [match[1], Number(match[2])];
    const struct = STRUCT_NAMES.find((candidate) => name.startsWith(`${candidate}.`));
    const names = struct
      ? Object.keys(STOCK_STRUCTS[struct].fields).map((field) => `${struct}.${field}`)
      : [...COUNTS, ...STRUCT_NAMES];
    if (!names.includes(name)) throw refuse(`${name} is not one of ${names.join(", ")}`);
    const [least, most] = [struct ? 0 : 1, COUNTS.includes(name) ? LARGEST_COUNT : MOST_STRUCT_BYTES];
    if (value < least || value > most) throw refuse(`it must be from ${least} to ${most}`);
    if ((overrides.get(name) ?? value) !== value) throw refuse(`${name} is given twice`);
    overrides.set(name, value);
  }
  return overrides;
}

/** The fields of `base` in a struct of `size` bytes, moved as the user asks. */
export function overridden(name: StructName, base: Struct, size: number, overrides: Overrides): Struct {
  const fields: Record<string, Field> = { ...base.fields };
  for (const [field, stock] of Object.entries(STOCK_STRUCTS[name].fields)) {
    const given = overrides.get(`${name}.${field}`);
    if (given !== undefined) fields[field] = { offset: given, size: (fields[field] ?? stock).size };
  }
  for (const field of new Set([...Object.keys(STOCK_STRUCTS[name].fields), ...Object.keys(fields)])) {
    const found: Field | undefined = fields[field];
    if (found && found.offset + found.size <= size) continue;
    const needed = Object.hasOwn(STOCK_STRUCTS[name].fields, field) && !OPTIONAL_FIELDS.includes(field);
    if (needed || overrides.has(`${name}.${field}`)) {
      throw new UsageError(
        `a ${name} of ${size} bytes has no place for ${field}: give --layout ${name}=SIZE or --layout ${name}.${field}=OFFSET`,
      );
    }
    delete fields[field];
  }
  return { size, fields };
}
