// Works out the columns of rows that have no header, from what each column holds.
import { couldBePids, distinct, isCode, isOperations, isRising, isShort } from "./column-kinds.ts";
import { areHex } from "./detect-notation.ts";
import { Ambiguous, type Doubt } from "./doubts.ts";
import { type Column, columnFor, columnsAt } from "./layout.ts";
import { quoted } from "./lines.ts";
import { columnOf, type SampleLine } from "./sample.ts";
import { reading, readingsOf } from "./table-readings.ts";
import { HEX, type Notation } from "./values.ts";
import { isOperation } from "./words.ts";

/** Where the fields are in rows that have one operation each. */
export interface Rows {
  readonly width: number;
  readonly operation: number;
  /** The fields that could be the address, the likeliest first. */
  readonly addresses: readonly number[];
}

export function detectRows(lines: readonly SampleLine[]): Rows | undefined {
  // Pin's pinatrace puts the instruction's address first, with a colon. Any fields may follow the address.
  const isPin = ({ words, text }: SampleLine): boolean =>
    words.length > 2 && isOperation(words[1]) && /^\s*\w+:/.test(text);
  const isRow = (line: SampleLine): boolean =>
    (isPin(line) && (lines.length > 1 || line.words.filter(isOperation).length === 1)) ||
    (line.words.length > 1 && line.words.length <= 4 && line.words.filter(isOperation).length === 1);
  const rows = lines.filter(isRow);
  if (rows.length * 2 <= lines.length) return undefined;
  const { words } = rows[0];
  const shape = { width: words.length, operation: words.findIndex(isOperation) };
  if (isPin(rows[0])) return { ...shape, addresses: [2] };
  const wide = words.flatMap((word, field) => (/^0x|^[\da-f]{6,}$/i.test(word) ? field : []));
  if (lines.length === 1 && words.length > 2 && wide.length === 0) return undefined;
  if (wide.length > 1 && !(wide[0] < 2 && /^\d+$/.test(words[wide[1]])))
    return lines.length === 1 ? undefined : { ...shape, addresses: wide };
  const digitsIn = (field: number): number =>
    field === shape.operation ? 0 : columnOf(rows, field).join("").length;
  return { ...shape, addresses: [wide[0] ?? [...words.keys()].sort((a, b) => digitsIn(b) - digitsIn(a))[0]] };
}

export function columnsOfRows(
  { width, operation }: Rows,
  name: Column,
  address: number,
  pid?: number,
): Column[] {
  return columnsAt(width, { op: operation, [name]: address, pid });
}

/** The columns of rows that are known to hold addresses. A field that could be a process is added to `doubts`. */
export function chooseColumns(
  lines: readonly SampleLine[],
  rows: Rows,
  notation: Notation,
  doubts: Doubt[],
): Column[] {
  const name = columnFor(notation);
  const [address, rival] = rows.addresses;
  if (rival !== undefined)
    throw new Ambiguous({
      question: `${exampleOf(lines)} has more than one field that could be the address`,
      readings: rows.addresses.map((at) =>
        reading(columnsOfRows(rows, name, at), `field ${at + 1} is the address`),
      ),
    });
  const columns = columnsOfRows(rows, name, address);
  // What follows an address is nearly always a size or a count of instructions, unless it is only ever 0 or 1.
  const couldBePid = (cells: readonly string[], at: number): boolean =>
    (at < address || (cells.length >= 10 && cells.every((cell) => /^[01]$/.test(cell)))) &&
    couldBePids(cells);
  const pid = columns.findIndex((column, at) => column === "skip" && couldBePid(columnOf(lines, at), at));
  if (pid >= 0)
    doubts.push({
      question: `field ${pid + 1} of ${exampleOf(lines)} was ignored, but it could be a process`,
      readings: [
        reading(columnsOfRows(rows, name, address, pid), "each process has its own pages"),
        reading(columns, "it does not matter"),
      ],
    });
  return columns;
}

/** Asks about lines such as `W 17 66`, which start with an operation, and of which only some have a second number. */
export function valuesDoubt(lines: readonly SampleLine[]): Doubt | undefined {
  const long = lines.filter(({ words }) => words.length === 3);
  const isAccess = ({ words }: SampleLine): boolean =>
    words.length <= 3 && words.findLastIndex(isOperation) === 0;
  if (long.length === 0 || long.length === lines.length || !lines.every(isAccess)) return undefined;
  return {
    question: `${exampleOf(long)} was read as 2 references, but its last field could be a value`,
    readings: [
      reading(["op", "page"], "each line is one reference"),
      { when: "every number is a reference", flags: "--format pages" },
    ],
  };
}

/**
 * Checks that lines which would read as a list are not a table. The columns of a list that is merely wrapped look
 * alike. Strong signs of a table are refused, and weak ones are added to `doubts`.
 */
export function checkIsList(
  lines: readonly SampleLine[],
  heading: readonly string[],
  notation: Notation,
  doubts: Doubt[],
): void {
  // A Dinero record may end in a remark.
  const isDinero = lines.every(({ words }) => /^[012]$/.test(words[0])) && areHex(columnOf(lines, 1));
  const isRagged = lines.some(({ words }) => words.length !== lines[0].words.length);
  const records =
    isDinero && isRagged ? lines.map((line) => ({ ...line, words: line.words.slice(0, 2) })) : lines;
  const width = records[0]?.words.length;
  const rows = records.filter(({ words }) => words.length === width);
  const pages = rows[0]?.words.filter((word) => !isOperation(word)).length;
  if (rows.length < 2 || pages < 2 || rows.length < 0.95 * lines.length) return;
  const columns = rows[0].words.map((_, column) => columnOf(rows, column));
  const differIn = (test: (column: string[]) => boolean): boolean =>
    columns.some(test) && !columns.every(test);
  const isLong = rows.length >= 5 && rows.length > width;
  const isAddresses = notation === "addresses";
  const isTable =
    (heading.length === width && !heading.some((word) => /^\d/.test(word))) ||
    (pages === width - 1 && columns.some(isOperations)) ||
    (isLong && width <= 6 && differIn(isRising)) ||
    (isLong && width <= 3 && differIn(isCode)) ||
    (isAddresses && columns.some(isCode) && columns.some((column) => HEX.test(column[0]))) ||
    (isAddresses && pages === width && differIn((column) => isShort(column)) && columns.some(areHex));
  const most = Math.max(...columns.map(distinct));
  const isMonotonous = (column: string[]): boolean =>
    distinct(column) * 2 <= most && distinct(column) * 4 <= rows.length;
  const isApart = (column: string[]): boolean =>
    distinct(column) > 1 &&
    distinct(column) * 2 <= rows.length &&
    columns.every((other) => other === column || !other.some(Set.prototype.has, new Set(column)));
  const mayBeTable =
    pages === width &&
    ((width === 2 && rows.length >= 3) ||
      (rows.length >= 2 * width &&
        width <= 12 &&
        (columns.some(isMonotonous) || columns.some(isApart) || differIn(isRising))));
  if (!isTable && !mayBeTable) return;

  const format = notation === "names" || notation.endsWith("addresses") ? notation : "pages";
  const readings = [
    ...readingsOf(columns, notation),
    { when: "every field is a reference", flags: `--format ${format}` },
  ];
  if (isTable && (rows.length === lines.length || isAddresses))
    throw new Ambiguous({
      question: `${exampleOf(rows)} could be ${pages} references or one row of a table`,
      readings,
    });
  doubts.push({
    question: `${exampleOf(rows)} was read as ${pages} references, but it could be one row of a table`,
    readings,
  });
}

function exampleOf([{ number, text }]: readonly SampleLine[]): string {
  return `line ${number}, ${quoted(text)},`;
}
