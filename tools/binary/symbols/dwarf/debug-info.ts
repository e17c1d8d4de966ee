import type { ElfFile } from "../../elf/elf-file.ts";
import { lastAtOrBelow } from "../address-search.ts";
import { unlessDamaged } from "../unless-damaged.ts";
import { type Abbreviation, readAbbreviations } from "./abbreviations.ts";
import type { DebugEntry } from "./debug-entry.ts";
import { DebugSections, takeContribution } from "./debug-sections.ts";
import { DebugUnit } from "./debug-unit.ts";

/** Caps the time spent on a section that holds only noise. */
const MOST_DAMAGED_UNITS = 100;

/**
 * The debugging entries of a linked program, in DWARF 2 to 5. Units whose start is damaged are left
 * out; damage further in throws a UsageError when it is reached.
 */
export class DebugInfo {
  readonly sections: DebugSections;
  readonly units: DebugUnit[] = [];
  private readonly unitStarts: { address: number }[];
  private readonly abbreviationTables = new Map<number, Map<number, Abbreviation>>();

  constructor(elf: ElfFile) {
    this.sections = new DebugSections(elf);
    const section = this.sections.reader("info", 0);
    for (let damagedUnits = 0; !section.atEnd && damagedUnits < MOST_DAMAGED_UNITS; ) {
      const { offset } = section;
      const body = unlessDamaged(() => takeContribution(section));
      if (!body) break;
      const unit = unlessDamaged(() => new DebugUnit(this, offset, body.reader, body.offsetSize));
      if (unit) this.units.push(unit);
      else damagedUnits++;
    }
    this.unitStarts = this.units.map((unit) => ({ address: unit.offset }));
  }

  /** The entry at an offset in .debug_info. */
  entryAt(offset: number): DebugEntry | undefined {
    return this.units[lastAtOrBelow(this.unitStarts, offset)]?.entryAt(offset);
  }

  /** An abbreviation table, read once however many units share it. */
  abbreviations(offset: number): Map<number, Abbreviation> {
    const table = this.abbreviationTables.get(offset) ?? readAbbreviations(this.sections, offset);
    this.abbreviationTables.set(offset, table);
    return table;
  }
}
