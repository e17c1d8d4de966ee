// Finds that the MMU is reading an entry of a directory or a table to which the kernel has never given a value.

import { hex } from "../../../kernel/include/hex.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { entryBase, UNMAPPED } from "../../../machine/page-table.ts";
import type { PhysicalAddress } from "../../../machine/ram.ts";
import { isSurelyUnset, PLAIN } from "../../../machine/shadow/rules.ts";
import type { Site } from "../../findings/site.ts";
import type { LiveTarget } from "../../state/target.ts";
import type { Pages } from "./pages.ts";
import type { Reporter } from "./paging-watch.ts";
import { frameName, indexIn, pageName, type Space, type Table } from "./records.ts";

export class UnclearedTables {
  private readonly reported = new WeakSet<Space | Table>();

  constructor(
    private readonly target: LiveTarget,
    private readonly pages: Pages,
    private readonly report: Reporter,
  ) {}

  walking(address: VirtualAddress, directoryEntry: PhysicalAddress, tableEntry: PhysicalAddress): void {
    const space = this.pages.tables.current;
    const table = space?.tableAt(address);
    if (space && this.isUnset(directoryEntry))
      this.warn(space, "directory", space.loadedAt, directoryEntry, address);
    else if (table && tableEntry !== UNMAPPED && this.isUnset(tableEntry))
      this.warn(table, "table", table.linkedAt, tableEntry, address);
  }

  private isUnset(entry: PhysicalAddress): boolean {
    const { ram, code } = this.target;
    if (code && entry >= code.start && entry < code.image.end) return false;
    if (isSurelyUnset(ram.shadow?.load(entry, 1) ?? PLAIN)) return true;
    const frame = this.pages.frameAt(entryBase(entry));
    if (frame.hasWritten(entry)) return false;
    // A frame that has been a page may have been cleared as one, or filled in through a mapping made for the purpose.
    const value = ram.u32(entry);
    return !frame.last || (value !== 0 && (frame.last.eviction !== undefined || value >= ram.size));
  }

  private warn(
    subject: Space | Table,
    what: string,
    site: Site,
    entry: PhysicalAddress,
    address: VirtualAddress,
  ): void {
    if (this.reported.has(subject)) return;
    this.reported.add(subject);
    const { target } = this;
    const value = target.ram.u32(entry);
    const page = pageName(target, { address, pid: target.currentPid });
    this.report({
      kind: "uninitialised-value",
      severity: "warning",
      message: `this puts a page ${what} in use, in ${frameName(entry)}, that was never cleared`,
      address: entry,
      site,
      related: [
        {
          message: `the MMU read its entry ${indexIn(entry)}, which was never set, for ${page}`,
          site: target.site(),
        },
      ],
      notes: [
        value === 0
          ? "the entry happens to be 0, but once frames are used again it will hold whatever was there before"
          : `the entry is ${hex(value)}, left over from an earlier use of that memory`,
        `clear all 1,024 entries of a new ${what}`,
      ],
    });
  }
}
