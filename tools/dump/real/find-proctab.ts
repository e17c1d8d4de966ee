import { WORD } from "../../../kernel/include/layouts.ts";
import { UsageError } from "../../base/usage-error.ts";
import type { Field, Struct } from "../../state/layout.ts";
import { OPTIONAL_FIELDS, STOCK_STRUCTS } from "../../state/stock-structs.ts";
import { findClassicProcent } from "./classic.ts";
import { best, type Evidence, indices, type Table } from "./evidence.ts";
import { LOAD_ADDRESS } from "./guest.ts";
import { overridden } from "./overrides.ts";
import { NULL_NAME, ProcessSigns } from "./process-signs.ts";

/** A larger procent needs debug information or --layout. */
const MOST_SEARCHED_BYTES = 4096;
const MOST_SAMPLED = 64;
const STOCK_FIELDS = STOCK_STRUCTS.procent.fields;
const ORDER = Object.keys(STOCK_FIELDS);

/** The fields of procent that the bytes speak against. */
export function misfits(evidence: Evidence, proctab: Table, semtab: Table): string[] {
  const signs = new ProcessSigns(evidence, proctab);
  return ProcessSigns.FIELDS.filter((name) => signs[name](proctab.struct.fields[name], semtab) < 1 / 2);
}

export function findProctab(evidence: Evidence, count: number, semtab: Table): Table {
  const { address, size: bytes } = evidence.symbols.get("proctab");
  const size = evidence.knownSize("procent") ?? (bytes > 0 ? bytes / count : findStride(evidence, count));
  if (!Number.isInteger(size)) {
    throw new UsageError(
      `proctab's ${bytes} bytes do not make ${count} entries: check --layout NPROC, or give --layout procent=SIZE`,
    );
  }
  const usual = { address, count, struct: evidence.struct("procent", size) };
  if (evidence.declared.procent) return usual;
  if (evidence.symbols.isClassic) return { ...usual, struct: classicProcent(evidence, usual) };
  const isStockSize = size === STOCK_STRUCTS.procent.size;
  if (isStockSize && misfits(evidence, usual, semtab).length === 0) return usual;

  const { struct, unsure } = placeFields(evidence, usual, semtab);
  const found = { ...usual, struct };
  const wrong = misfits(evidence, found, semtab).filter((name) => !evidence.overrides.has(`procent.${name}`));
  // At the usual size, damage is a likelier cause than fields that have moved.
  const hasMoved = ["prname", "prstkbase"].some(
    (name) => struct.fields[name].offset !== STOCK_FIELDS[name].offset,
  );
  if (isStockSize && (wrong.length > 0 || !hasMoved)) return usual;
  if (wrong.length > 0) {
    throw new UsageError(
      `no place for ${wrong.join(", ")} fits the bytes, with ${count} processes of ${size} bytes: build Xinu with -g, or give --layout procent.${wrong[0]}=OFFSET`,
    );
  }
  const guessed = ORDER.filter((name) => struct.fields[name] && !evidence.overrides.has(`procent.${name}`));
  const places = guessed.map((name) => `${name}=${struct.fields[name].offset}${unsure.has(name) ? "?" : ""}`);
  if (places.length > 0) {
    evidence.assumptions.push(
      `procent is not Xinu's own and has ${size} bytes; going by the contents, ${places.join(" ")} (? marks a guess). Build with -g, or give --layout procent.FIELD=OFFSET`,
    );
  }
  return found;
}

function classicProcent({ ram, overrides, assumptions }: Evidence, { address, struct }: Table): Struct {
  const name = Buffer.from(ram.bytes.subarray(address, address + struct.size)).indexOf(NULL_NAME);
  const found = findClassicProcent(ram, address, struct.size, name);
  if (found) return overridden("procent", found, struct.size, overrides);
  if (!overrides.has("procent.prstkbase"))
    assumptions.push(
      "the null process's name or stack is not where pentry usually has it, which is taken for damage; if its fields have moved, build Xinu with -g, or give --layout procent.FIELD=OFFSET",
    );
  return struct;
}

/** With no size for proctab: the spacing at which the most entries point to a STACKMAGIC. */
function findStride(evidence: Evidence, count: number): number {
  const { address } = evidence.symbols.get("proctab");
  const most = Math.min(evidence.symbols.room("proctab") / count, MOST_SEARCHED_BYTES);
  const offsets = indices(Math.floor(most / WORD)).map((index) => index * WORD);
  const pointers = offsets.filter((offset) => evidence.word(address + offset) > LOAD_ADDRESS);
  const pids = indices(Math.min(count, MOST_SAMPLED));
  const marked = (size: number, offset: number): number =>
    pids.filter(
      (pid) =>
        pid > 0 && evidence.word(evidence.word(address + pid * size + offset)) === evidence.family.stackMagic,
    ).length;
  const score = (size: number): number =>
    Math.max(0, ...pointers.filter((offset) => offset < size).map((offset) => marked(size, offset)));

  const sizes = best(
    offsets.map((offset) => offset + WORD),
    score,
  );
  // A fraction of the true size meets the same entries, so the largest wins a tie.
  const size = sizes.at(-1);
  if (size !== undefined && score(size) > 0) return size;
  // CSC501's procent has no usual size, but proctab is followed closely by the next variable.
  const guess = evidence.symbols.isClassic ? offsets.length * WORD : STOCK_STRUCTS.procent.size;
  evidence.assumptions.push(
    `procent is taken to have ${guess} bytes; list the symbols with nm -S, or give --layout procent=SIZE`,
  );
  return guess;
}

/** Takes Xinu's fields to be in their usual order, with anything between them. */
function placeFields(
  evidence: Evidence,
  usual: Table,
  semtab: Table,
): { struct: Struct; unsure: Set<string> } {
  const { size } = usual.struct;
  const fields: Record<string, Field> = {};
  for (const name of ORDER)
    if (evidence.overrides.has(`procent.${name}`)) fields[name] = usual.struct.fields[name];
  const struct = { size, fields };
  const signs = new ProcessSigns(evidence, { ...usual, struct });
  const unsure = new Set<string>();

  for (const name of ProcessSigns.FIELDS) {
    if (fields[name]) continue;
    const winners = best(places(name, struct), (field) => signs[name](field, semtab));
    fields[name] = winners[0] ?? STOCK_FIELDS[name];
    if (winners.length !== 1) unsure.add(name);
  }
  // These hold nothing that would give them away.
  for (const name of OPTIONAL_FIELDS.filter((field) => ORDER.includes(field) && !fields[field])) {
    const [first] = places(name, struct);
    if (first) fields[name] = first;
    unsure.add(name);
  }
  fields.prname = widened(evidence, { ...usual, struct }, signs.live());
  const inOrder = ORDER.filter((name) => fields[name]).map((name) => [name, fields[name]]);
  return { struct: { size, fields: Object.fromEntries(inOrder) }, unsure };
}

/** prname, taken up to prsem if a name has no end in the usual length, since PNMLEN may have grown. */
function widened({ ram }: Evidence, { address, struct }: Table, pids: readonly number[]): Field {
  const { prname, prsem } = struct.fields;
  const isLong = pids.some((pid) => {
    const name = address + pid * struct.size + prname.offset;
    return ram.contains(name, prname.size) && !ram.read(name, prname.size).includes(0);
  });
  return isLong ? { ...prname, size: Math.max(prname.size, prsem.offset - prname.offset) } : prname;
}

/** Where a field can lie, given the nearest fields on each side that are placed, and those between. */
function places(name: string, { size, fields }: Struct): Field[] {
  const own = STOCK_FIELDS[name];
  const shift = (other: string): number => fields[other].offset - STOCK_FIELDS[other].offset;
  const before = ORDER.slice(0, ORDER.indexOf(name)).findLast((other) => fields[other]);
  const after = ORDER.slice(ORDER.indexOf(name) + 1).find((other) => fields[other]);
  const alignment = name === "prname" ? 1 : name === "prdesc" ? 2 : own.size;
  const lowest = Math.ceil((own.offset + (before ? shift(before) : 0)) / alignment) * alignment;
  const highest = Math.min(after ? own.offset + shift(after) : size, size - own.size, MOST_SEARCHED_BYTES);
  const count = Math.max(0, Math.floor((highest - Math.max(0, lowest)) / alignment) + 1);
  return indices(count).map((index) => ({ offset: Math.max(0, lowest) + index * alignment, size: own.size }));
}
