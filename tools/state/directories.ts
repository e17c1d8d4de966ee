// Finds each process's page directory in a student's kernel, where the field of `procent` that holds it may have any name.

import { NULLPROC } from "../../kernel/include/constants.ts";
import { WORD } from "../../kernel/include/layouts.ts";
import type { Pid } from "../../kernel/include/types.ts";
import { lookup } from "../../machine/page-table.ts";
import type { PhysicalAddress } from "../../machine/ram.ts";
import { PAGE_SIZE } from "../../machine/ram.ts";
import { rootInCr3 } from "../../machine/table-format.ts";
import type { Struct } from "./layout.ts";
import { livePids } from "./processes.ts";
import { STOCK_STRUCTS } from "./stock-structs.ts";
import { addressOf, rowOf, scalarOf } from "./tables.ts";
import type { Target } from "./target.ts";

type Directories = ReadonlyMap<Pid, PhysicalAddress>;
/** One word of `procent`, for each live process in which it is neither 0 nor -1. */
type Column = ReadonlyMap<Pid, number>;

/** The courses' FRAME0: the first frame that paging may use. */
const FIRST_FRAME = 1024;
/** A value that is kept ready for CR3 may have the bits that control caching. */
const CR3_FLAGS = 0x18;
const KNOWN_FIELDS = [...Object.keys(STOCK_STRUCTS.procent.fields), "plimit"];

/**
 * The directory that `proctab` records for each live process, or undefined if no field can be told to hold one.
 * A process is left out if its field is unset, or does not lead to a directory that maps the kernel.
 */
export function directoriesOf(target: Target): ReadonlyMap<Pid, PhysicalAddress> | undefined {
  const { ram, layout } = target;
  const { proctab } = layout.variables;
  if (!proctab || !ram.contains(proctab.address, proctab.size)) return undefined;
  const rows = livePids(target).map((pid) => [pid, rowOf(target, "proctab", pid).address]);
  const readings = unknownOffsets(layout.structs.procent).flatMap((offset) => {
    const column = new Map<Pid, number>();
    for (const [pid, row] of rows) {
      const word = ram.i32(row + offset);
      if (word !== 0 && word !== -1) column.set(pid, word >>> 0);
    }
    if (column.size === 0) return [];
    const isNullZero = ram.i32(proctab.address + offset) === 0;
    return [
      decoded(target, column, (word) => (word & ~CR3_FLAGS) >>> 0),
      decoded(target, column, (word) => word * PAGE_SIZE),
      countedFromFirstFrame(target, column, isNullZero),
    ].filter((reading) => reading !== undefined);
  });
  const most = Math.max(...readings.map(distinct));
  return merged(readings.filter((reading) => distinct(reading) === most));
}

function unknownOffsets({ size, fields }: Struct): number[] {
  const known = KNOWN_FIELDS.flatMap((name) => fields[name] ?? []);
  return Array.from({ length: Math.floor(size / WORD) }, (_, index) => index * WORD).filter((offset) =>
    known.every((field) => offset + WORD <= field.offset || offset >= field.offset + field.size),
  );
}

/** Most of the words must decode. The others may be of a process that is half made, or whose directory is damaged. */
function decoded(
  target: Target,
  column: Column,
  decode: (word: number) => PhysicalAddress,
): Map<Pid, PhysicalAddress> | undefined {
  const found = new Map<Pid, PhysicalAddress>();
  for (const [pid, word] of column) if (isDirectory(target, decode(word))) found.set(pid, decode(word));
  return found.size > column.size / 2 ? found : undefined;
}

/** Any small number might pass for one of these, so all must decode, and to two directories or to the one in use. */
function countedFromFirstFrame(target: Target, column: Column, isNullZero: boolean): Directories | undefined {
  const found = decoded(target, column, (word) => (FIRST_FRAME + word) * PAGE_SIZE);
  if (found?.size !== column.size) return undefined;
  const running = found.get(scalarOf(target, "currpid") ?? NULLPROC);
  if (distinct(found) < 2 && (running === undefined || running !== target.cr3)) return undefined;
  // The null process's directory is the first to be made, so its 0 may be a frame's number.
  if (isNullZero && isDirectory(target, FIRST_FRAME * PAGE_SIZE))
    found.set(NULLPROC, FIRST_FRAME * PAGE_SIZE);
  return found;
}

/** No process could run on a directory that did not map the kernel's code and tables at their own addresses. */
function isDirectory({ ram, layout, tableFormat }: Target, root: PhysicalAddress): boolean {
  if (root === 0 || root >= ram.size || rootInCr3(tableFormat, root) !== root) return false;
  const proctab = addressOf(layout, "proctab");
  return [addressOf(layout, "text") || proctab, proctab].every(
    (address) => lookup(ram, tableFormat, root, address) === address,
  );
}

function distinct(directories: Directories): number {
  return new Set(directories.values()).size;
}

/** Some kernels keep both an address and a frame's number. Fields that are as likely and disagree tell nothing. */
function merged(readings: readonly Directories[]): Directories | undefined {
  const all = new Map<Pid, PhysicalAddress>();
  for (const [pid, directory] of readings.flatMap((reading) => [...reading])) {
    if ((all.get(pid) ?? directory) !== directory) return undefined;
    all.set(pid, directory);
  }
  return all.size > 0 ? all : undefined;
}
