import { hex } from "../../../kernel/include/hex.ts";
import { BusError, type Ram } from "../../../machine/ram.ts";
import type { Dump } from "../dump.ts";
import type { Extent, Layout, Struct } from "../layout.ts";
import { Row } from "../row.ts";
import type { Problem } from "./model.ts";

/** Only this many problems of one kind are listed, or wholesale damage would bury everything else. */
const MOST_PROBLEMS = 10;

/** Reads a dump through its layout, and collects the problems that are found on the way. */
export class Reader {
  readonly ram: Ram;
  readonly layout: Layout;
  readonly problems: Problem[] = [];
  private readonly counts = new Map<string, number>();

  constructor(readonly dump: Dump) {
    this.ram = dump.ram;
    this.layout = dump.layout;
  }

  row(struct: Struct, address: number): Row {
    return new Row(this.ram, struct, address);
  }

  /** The rows of an array, as far as it lies in the dump. */
  rows(struct: Struct, array: Extent | undefined): Row[] {
    if (!array) return [];
    const length = Math.floor(Math.min(array.size, this.ram.size - array.address) / struct.size);
    return Array.from({ length }, (_, index) => this.row(struct, array.address + index * struct.size));
  }

  report(kind: string, address: number, message: string): void {
    const count = (this.counts.get(kind) ?? 0) + 1;
    this.counts.set(kind, count);
    const note = count === MOST_PROBLEMS ? " (later problems of this kind are not listed)" : "";
    if (count <= MOST_PROBLEMS) this.problems.push({ kind, address, message: message + note });
  }

  /** Reads one structure, so that a wild pointer in it cannot hide the others. */
  attempt<Value>(what: string, fallback: Value, read: () => Value): Value {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof BusError)) throw error;
      this.report(
        "outside-dump",
        error.address >>> 0,
        `${what} leads to ${hex(error.address)}, which is not in the dump`,
      );
      return fallback;
    }
  }
}
