import { WORD } from "../../../kernel/include/layouts.ts";
import { UsageError } from "../../base/usage-error.ts";
import { STOCK_STRUCTS } from "../../state/stock-structs.ts";
import { best, type Evidence, indices, share, type Table } from "./evidence.ts";
import { LOAD_ADDRESS } from "./guest.ts";
import { LARGEST_COUNT } from "./overrides.ts";

const USUAL_NBPOOLS = 20;
/** bpentry without bpsize, and with it. */
const USUAL_SIZES = [STOCK_STRUCTS.bpentry.size - WORD, STOCK_STRUCTS.bpentry.size];
const MOST_SEARCHED_WORDS = 16;
/** The compiler aligns a large array to this, which leaves a gap before it. */
const ARRAY_ALIGNMENT = 32;

/** The fraction of the pools in use that have a semaphore to themselves, and a size if there is one. */
export function poolsFit(evidence: Evidence, buftab: Table, semtab: Table): number {
  const pools = indices(Math.min(evidence.variable("nbpools") || 0, buftab.count));
  const taken = new Set<number>();
  return share(pools, (pool) => {
    const semaphore = evidence.cell(buftab, pool, "bpsem");
    const next = evidence.cell(buftab, pool, "bpnext");
    const bufferSize = buftab.struct.fields.bpsize ? evidence.cell(buftab, pool, "bpsize") : WORD;
    if (!(semaphore < semtab.count) || taken.has(semaphore)) return false;
    taken.add(semaphore);
    const isUsed = evidence.cell(semtab, semaphore, "sstate") === 1;
    return isUsed && (next === 0 || next > LOAD_ADDRESS) && bufferSize > 0 && bufferSize < LOAD_ADDRESS;
  });
}

export function findBuftab(evidence: Evidence, semtab: Table): Table {
  const { address, size: bytes } = evidence.symbols.get("buftab");
  const given = evidence.overrides.get("NBPOOLS");
  const known =
    evidence.knownSize("bpentry") ?? (evidence.symbols.isClassic ? evidence.shipped.bpentry.size : undefined);
  const sizes = known ? [known] : indices(MOST_SEARCHED_WORDS).map((index) => USUAL_SIZES[0] + index * WORD);
  const tables = sizes
    .filter((size) => (given && bytes && !known ? bytes === given * size : bytes % size === 0))
    .filter((size) => size >= leastSize(evidence) || known)
    .map((size) => ({
      address,
      count: given ?? countFor(evidence, size),
      struct: evidence.struct("bpentry", size),
    }));
  if (tables.length === 0)
    throw new UsageError(`buftab's ${bytes} bytes fit no such bpentry: give --layout bpentry=SIZE`);

  // Entries past the last pool are all zero, which rules out too small a size even for a single pool.
  const endsClean = ({ count, struct }: Table): boolean => {
    const used = evidence.variable("nbpools");
    return used >= count || evidence.word(address + used * struct.size) === 0;
  };
  const fitting = best(tables, (table) => poolsFit(evidence, table, semtab) + Number(endsClean(table)) / 4);
  const isUsual = (table: Table): boolean =>
    table.count === (given ?? USUAL_NBPOOLS) &&
    (bytes > 0 || fillsRoom(evidence, table.count * table.struct.size));
  const table = fitting.find(isUsual) ?? fitting[0];

  const { size } = table.struct;
  const inDoubt = !USUAL_SIZES.includes(size) || (fitting.length > 1 && !isUsual(table));
  if (!known && inDoubt && evidence.variable("nbpools") > 0)
    evidence.assumptions.push(
      `bpentry is taken to have ${size} bytes, with Xinu's fields first; if not, give --layout bpentry=SIZE`,
    );
  if (!given && bytes === 0 && !isUsual(table))
    evidence.assumptions.push(
      `NBPOOLS is taken to be ${table.count}; if it is not, give --layout NBPOOLS=NUMBER`,
    );
  return table;
}

/** What it takes to hold the fields that the user has placed. */
function leastSize({ overrides }: Evidence): number {
  return Math.max(
    ...Object.keys(STOCK_STRUCTS.bpentry.fields).map(
      (name) => (overrides.get(`bpentry.${name}`) ?? 0) + WORD,
    ),
  );
}

function fillsRoom({ symbols }: Evidence, bytes: number): boolean {
  return symbols.room("buftab") - bytes < ARRAY_ALIGNMENT;
}

function countFor(evidence: Evidence, size: number): number {
  const bytes = evidence.symbols.get("buftab").size;
  const most = Math.min(Math.floor((bytes || evidence.symbols.room("buftab")) / size), LARGEST_COUNT);
  const used = evidence.variable("nbpools");
  return bytes > 0 ? most : Math.min(most, used > USUAL_NBPOOLS && used <= most ? used : USUAL_NBPOOLS);
}
