import { NULLPROC } from "../../../kernel/include/constants.ts";
import { hex } from "../../../kernel/include/hex.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import { POOL_ID_BYTES } from "../../../kernel/memory/bufpool.ts";
import { entryBase, linksUnder, UNMAPPED } from "../../../machine/page-table.ts";
import type { Dump } from "../../state/dump.ts";
import { directoryFor } from "../../state/inspection/directories.ts";
import type { Inspection } from "../../state/inspection/model.ts";
import type { Extent, Struct } from "../../state/layout.ts";
import { describeEntry, readEntry } from "../../state/page-tables.ts";
import { TABLE_ROWS } from "../../state/tables.ts";
import { pagingPages } from "./paging-pages.ts";
import { unixVariables } from "./unix/labels.ts";

export interface Variable extends Extent {
  readonly name: string;
  readonly struct?: Struct;
}

/** A directory or a table: whose it is, and the addresses that its entries stand for. */
interface MappingPage {
  readonly owner: string;
  /** Where it lies. A root of PAE's need not start its page. */
  readonly table: number;
  readonly depth: number;
  readonly base: number;
}

/** Names the words of a dump that mean something to the kernel. */
export class Labels {
  private readonly words = new Map<number, string>();
  private readonly variables: Variable[];
  private readonly mappingPages = new Map<number, MappingPage>();

  constructor(
    private readonly dump: Dump,
    inspection: Inspection,
  ) {
    this.variables = variablesOf(dump);
    if (dump.layout.unix && inspection.unix)
      this.variables = this.variables.concat(unixVariables(dump.layout.unix, inspection.unix));
    for (const { address } of inspection.freeList) this.addHeader(address);
    for (const { kind, address } of inspection.problems)
      if (kind === "free-list-header") this.addHeader(address);
    for (const { id, buffers } of inspection.pools)
      for (const { address, hiddenId } of buffers)
        this.words.set(
          address - POOL_ID_BYTES,
          hiddenId === null ? `bpnext of a free buffer of pool ${id}` : "pool ID",
        );
    for (const { pid, stackBase, stackPointer, state } of inspection.processes) {
      if (state !== "PR_CURR") this.words.set(stackPointer, `saved stack pointer of pid ${pid}`);
      if (pid !== NULLPROC) this.words.set(stackBase, `STACKMAGIC of pid ${pid}`);
    }
    if (dump.layout.paging)
      for (const pid of [NULLPROC, ...(inspection.paging?.spaces.map(({ pid }) => pid) ?? [])])
        this.addTables(directoryFor(dump, inspection, pid), pid === NULLPROC ? "" : ` of pid ${pid}`);
    else
      for (const { pids, ...page } of pagingPages(dump, inspection))
        this.mappingPages.set(entryBase(page.table), {
          ...page,
          owner: pids.length > 1 ? "" : ` of pid ${pids[0]}`,
        });
  }

  /** The name of the word at a physical address. */
  at(address: number): string | undefined {
    return this.words.get(address) ?? this.entryAt(address) ?? this.variableAt(address);
  }

  private addHeader(address: number): void {
    for (const [name, { offset }] of Object.entries(this.dump.layout.structs.memblk.fields))
      this.words.set(address + offset, `memblk.${name}`);
  }

  /** The kernel's directory comes first, so the tables that all share are named as its own. */
  private addTables(directory: number | undefined, owner: string): void {
    if (directory === undefined) return;
    const { ram, tableFormat } = this.dump;
    this.mappingPages.set(entryBase(directory), { owner, table: directory, depth: 0, base: 0 });
    for (const { table, depth, base } of linksUnder(ram, tableFormat, directory))
      if (table !== UNMAPPED && !this.mappingPages.has(table))
        this.mappingPages.set(table, { owner, table, depth, base });
  }

  private entryAt(address: number): string | undefined {
    const { ram, layout, tableFormat } = this.dump;
    const { levels, entryBytes } = tableFormat;
    const page = this.mappingPages.get(entryBase(address));
    if (!page) return undefined;
    const { name, shift, entries } = levels[page.depth];
    const index = Math.floor((address - page.table) / entryBytes);
    const start = page.table + index * entryBytes;
    if (index < 0 || index >= entries || !ram.contains(start, entryBytes)) return undefined;
    const subject = `page-${name} entry${page.owner} for ${hex(page.base + index * 2 ** shift)}`;
    if (address >= start + WORD) return `high half of the ${subject}`;
    return `${subject}: ${describeEntry(readEntry(this.dump, start), layout)}`;
  }

  private variableAt(address: number): string | undefined {
    const variable = this.variables.find(
      (candidate) =>
        address >= candidate.address && address < candidate.address + Math.max(candidate.size, 1),
    );
    if (!variable) return undefined;
    const { name, struct, size } = variable;
    const distance = address - variable.address;
    if (!struct) return distance === 0 ? name : `${name}+${distance}`;

    const offset = distance % struct.size;
    const fields = Object.entries(struct.fields).filter(
      ([, field]) => field.offset < offset + WORD && offset < field.offset + field.size,
    );
    const row = size > struct.size ? `${name}[${Math.floor(distance / struct.size)}]` : name;
    return fields.length === 0 ? `${row}+${offset}` : `${row}.${fields.map(([field]) => field).join(", ")}`;
  }
}

/** The kernel's variables, with their structs, and then the program's. */
function variablesOf({ layout: { variables, structs, paging }, symbols }: Dump): Variable[] {
  const typed: Record<string, Struct | undefined> = {
    memlist: structs.memblk,
    ...Object.fromEntries(Object.entries(TABLE_ROWS).map(([table, row]) => [table, structs[row]])),
    frametab: paging?.structs.frament,
    vmtab: paging?.structs.vment,
    vmemblks: paging?.structs.vmemblk,
  };
  const extents = Object.entries<Extent | undefined>({
    ...variables,
    ...paging?.areas,
    frames: undefined,
    pageTables: undefined,
  });
  const kernels = extents.flatMap(([name, extent]) =>
    extent?.size ? [{ name, ...extent, struct: typed[name] }] : [],
  );
  return [...kernels, ...symbols.filter(({ size }) => size > 0)];
}
