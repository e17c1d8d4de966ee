// The likely meanings of the columns of a table that has no header, to offer as advice.
import { distinct, isCode, isOperations, isRising, isShort, neverFalls } from "./column-kinds.ts";
import { areHex, mostly } from "./detect-notation.ts";
import type { Reading } from "./doubts.ts";
import { type Column, columnFor, columnsAt } from "./layout.ts";
import { HEX, type Notation } from "./values.ts";

type Columns = readonly (readonly string[])[];

const MEANINGS: Readonly<Record<string, string>> = {
  pid: "its process",
  op: "1 for a write",
  count: "the length of a run of pages, as in an ARC trace",
};

export function reading(columns: readonly Column[], when: string): Reading {
  return { when, flags: `--columns ${columns}` };
}

export function readingsOf(columns: Columns, notation: Notation): Reading[] {
  const hexadecimal = [...columns.keys()].filter((at) => areHex(columns[at]));
  const readings =
    hexadecimal.length > 0
      ? hexadecimal.slice(0, 3).flatMap((at) => readingsAround(columns, at, "address"))
      : likelyPages(columns).flatMap((at) => {
          const couldBeAddresses = notation === "numbers" && mostly(columns[at], (word) => word.length >= 5);
          const names: Column[] = couldBeAddresses ? ["page", "decimal-address"] : [columnFor(notation)];
          return names.flatMap((name) => readingsAround(columns, at, name));
        });
  const [labels, addresses] = columns;
  const isDinero =
    columns.length <= 3 &&
    mostly(labels, (word) => isCode([word])) &&
    isShort(labels, 1) &&
    addresses.every((word) => HEX.test(word)) &&
    !isShort(addresses, 2);
  const dinero = {
    when: "it is a Dinero trace, where 0 reads, 1 writes and 2 fetches",
    flags: "--format din",
  };
  return isDinero ? [dinero, ...readings] : readings;
}

/** The columns with the most different values. A time or a row number, which never falls, comes last. */
function likelyPages(columns: Columns): number[] {
  const variety = (at: number): number =>
    isCode(columns[at]) || neverFalls(columns[at]) ? 1.5 : distinct(columns[at]);
  const fields = [...columns.keys()].filter((at) => !isOperations(columns[at]));
  fields.sort((a, b) => variety(b) - variety(a) || b - a);
  // Of a page and its offset, the offset has more.
  const isLikely = (at: number): boolean =>
    variety(at) * 2 >= variety(fields[0]) || (fields.length === 2 && variety(at) > 2);
  return fields.filter(isLikely).slice(0, 3);
}

/** What the other columns could be, if the one at `page` is a `name`. */
function readingsAround(columns: Columns, page: number, name: Column): Reading[] {
  const op = columns.findIndex(isOperations);
  const others = [...columns.keys()].filter(
    (at) =>
      at !== page && at !== op && distinct(columns[at]) > 1 && !areHex(columns[at]) && !isRising(columns[at]),
  );
  const pid = others.find((at) => at < page);
  const codes = others.filter((at) => op < 0 && isCode(columns[at]) && columns[at].includes("0"));
  const code = codes.at(-1);
  const hasCounts =
    name === "page" &&
    others.includes(page + 1) &&
    columns[page + 1].every((word) => /^[1-9]\d{0,3}$/.test(word));

  const choices: Partial<Record<Column, number>>[] = [];
  if (pid !== undefined && code !== undefined && code !== pid) choices.push({ pid, op: code });
  if (pid !== undefined) choices.push({ pid });
  if (code !== undefined) choices.push({ op: code });
  if (hasCounts) choices.push({ count: page + 1 });
  choices.push({});
  return choices.map((places) => {
    const meanings = Object.entries(places).map(([column, at]) => `field ${at + 1} is ${MEANINGS[column]}`);
    const rest = meanings.join(" and ") || "the other numbers do not matter";
    const when = `field ${page + 1} is the ${name.replace("-", " ")} and ${rest}`;
    return reading(columnsAt(columns.length, { op, ...places, [name]: page }), when);
  });
}
