import type { Extent, Field, Struct } from "../../state/layout.ts";
import { integer, object, type Shape, table, where } from "./shapes.ts";

const LARGEST_STRUCT = 1 << 16;
const MOST_ROWS = 1 << 16;

export function isTable({ size }: Extent, row: Struct): boolean {
  return size > 0 && size % row.size === 0 && size / row.size <= MOST_ROWS;
}

/** A struct that has at least these fields, whose names have spaces between them. */
export function struct(numberNames: string, arrayNames = ""): Shape<Struct> {
  const [numbers, arrays] = [numberNames, arrayNames].map((names) => names.split(" ").filter(Boolean));
  const field = object<Field>({ offset: integer(0), size: integer(1) });
  return where(
    object<Struct>({ size: integer(1, LARGEST_STRUCT), fields: table(field, [...numbers, ...arrays]) }),
    ({ size, fields }) =>
      Object.values(fields).every((each) => each.offset + each.size <= size) &&
      numbers.every((name) => [1, 2, 4].includes(fields[name].size)),
    "has a field that does not fit",
  );
}
