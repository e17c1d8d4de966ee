// Works out the columns of rows that have no header, from what each column holds.
import { areHex, mostly } from "./detect-notation.ts";
import { Ambiguous, type Doubt, type Reading } from "./doubts.ts";
import { type Column, columnFor, columnsAt } from "./layout.ts";
import { quoted } from "./lines.ts";
import { columnOf, type SampleLine } from "./sample.ts";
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
  if (wide.length > 1 && !(wide[0] < 2 && /^\d+$/.test(words[wide[1]])))
    return lines.length === 1 ? undefined : { ...shape, addresses: wide };
  return { ...shape, addresses: [wide[0] ?? (shape.operation === 0 ? 1 : shape.operation - 1)] };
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
  const pid = columns.findIndex(
    (column, at) => column === "skip" && at < address && couldBePids(columnOf(lines, at)),
  );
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
  const width = lines[0]?.words.length;
  const rows = lines.filter(({ words }) => words.length === width);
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

/** The likely meanings of a table's columns. */
function readingsOf(columns: readonly string[][], notation: Notation): Reading[] {
  const width = columns.length;
  const op = columns.findIndex(isOperations);
  const fields = [...columns.keys()].filter((at) => at !== op);
  const wide = fields.filter((at) => areHex(columns[at]));
  // A time or a row number only rises, and a column that never changes says nothing.
  const varied = fields.filter((at) => distinct(columns[at]) > 1 && !isRising(columns[at]));
  const size = (at: number): number => (isCode(columns[at]) ? 0 : distinct(columns[at]));
  const candidates =
    wide.length > 0 ? wide : (varied.length > 0 ? varied : fields).sort((a, b) => size(b) - size(a) || b - a);
  const name = wide.length > 0 ? "address" : columnFor(notation);
  const noun = name === "page" ? "page" : "address";

  const readings: Reading[] = [];
  if (
    width <= 3 &&
    op < 0 &&
    isCode(columns[0]) &&
    columns[1].every((word) => HEX.test(word)) &&
    !isShort(columns[1], 2)
  )
    readings.push({
      when: "it is a Dinero trace, where 0 reads, 1 writes and 2 fetches",
      flags: "--format din",
    });
  const isLikely = (at: number): boolean => wide.length > 0 || size(at) * 2 >= size(candidates[0]);
  for (const page of candidates.filter(isLikely).slice(0, 3)) {
    const add = (places: Partial<Record<Column, number>>, more: string): void => {
      readings.push(
        reading(columnsAt(width, { op, ...places, [name]: page }), `field ${page + 1} is the ${noun}${more}`),
      );
    };
    const others = fields.filter((at) => at !== page && !wide.includes(at) && !isRising(columns[at]));
    const pid = others.find((at) => at < page && distinct(columns[at]) > 1);
    const code =
      op < 0
        ? others.find(
            (at) =>
              at !== (width > 2 ? pid : -1) &&
              isCode(columns[at]) &&
              distinct(columns[at]) > 1 &&
              columns[at].includes("0"),
          )
        : undefined;
    const isCounts =
      others.includes(page + 1) && columns[page + 1].every((word) => /^[1-9]\d{0,3}$/.test(word));
    if (pid !== undefined) add({ pid }, ` and field ${pid + 1} is its process`);
    if (pid !== undefined && code !== undefined && code !== pid)
      add({ pid, op: code }, `, field ${pid + 1} is its process and field ${code + 1} is 1 for a write`);
    else if (code !== undefined) add({ op: code }, ` and field ${code + 1} is 1 for a write`);
    if (name === "page" && isCounts && pid === undefined)
      add({ count: page + 1 }, ` and field ${page + 2} is the length of a run of pages, as in an ARC trace`);
    add({}, " and the other numbers do not matter");
  }
  return readings;
}

function reading(columns: readonly Column[], when: string): Reading {
  return { when, flags: `--columns ${columns}` };
}

function exampleOf([{ number, text }]: readonly SampleLine[]): string {
  return `line ${number}, ${quoted(text)},`;
}

function distinct(column: readonly string[]): number {
  return new Set(column).size;
}

function isOperations(column: readonly string[]): boolean {
  return column.every(isOperation);
}

function isRising(column: readonly string[]): boolean {
  return column.every((word, at) => at === 0 || Number(word) > Number(column[at - 1]));
}

/** Whether a column could be an operation that is given as a digit. */
function isCode(column: readonly string[]): boolean {
  return column.every((word) => /^[012]$/.test(word));
}

function isShort(column: readonly string[], digits = 5): boolean {
  return column.every((word) => word.length <= digits && /^\d+$/.test(word));
}

/** Whether a few small numbers or names recur. Sizes do too, but they are powers of two. */
function couldBePids(column: readonly string[]): boolean {
  const areSizes =
    column.every((word) => /^(?:1|2|4|8|16|32|64)$/.test(word)) && column.some((word) => Number(word) > 2);
  return (
    distinct(column) > 1 &&
    distinct(column) * 2 <= column.length &&
    !areSizes &&
    mostly(column, (word) => /^\p{L}*\d{0,7}$/u.test(word))
  );
}
