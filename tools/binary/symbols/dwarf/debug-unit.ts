import type { ByteReader } from "../../elf/byte-reader.ts";
import type { Abbreviation } from "./abbreviations.ts";
import { DW_AT } from "./constants.ts";
import { DebugEntry } from "./debug-entry.ts";
import type { DebugInfo } from "./debug-info.ts";
import { type DebugSections, damaged, readVersion } from "./debug-sections.ts";
import { type AttributeValue, type Encoding, readForm } from "./forms.ts";

const DW_UT_type = 2;
const DW_UT_skeleton = 4;
const SIGNATURE_BYTES = 8;

/** The entries that one source file gave. Only the root is read at first. */
export class DebugUnit implements Encoding {
  readonly version: number;
  readonly addressSize: number;
  readonly sections: DebugSections;
  /** The unit's own entry. It has no children until `tree` is called. */
  readonly root: DebugEntry;
  private readonly abbreviations: Map<number, Abbreviation>;
  private readonly entries = new Map<number, DebugEntry>();
  /** The entries whose children are still to be read, outermost first. */
  private readonly open: DebugEntry[] = [];
  private failure: unknown;

  /** `offset` is the unit's place in .debug_info, and `reader` stands just after its length. */
  constructor(
    readonly info: DebugInfo,
    readonly offset: number,
    private readonly reader: ByteReader,
    readonly offsetSize: number,
  ) {
    this.sections = info.sections;
    this.version = readVersion(reader);
    if (this.version < 5) {
      this.abbreviations = info.abbreviations(reader.unsigned(offsetSize));
      this.addressSize = reader.u8();
    } else {
      const unitType = reader.u8();
      this.addressSize = reader.u8();
      this.abbreviations = info.abbreviations(reader.unsigned(offsetSize));
      if (unitType === DW_UT_type) reader.skip(SIGNATURE_BYTES + offsetSize);
      if (unitType === DW_UT_skeleton) reader.skip(SIGNATURE_BYTES);
    }
    if (this.addressSize !== 4 && this.addressSize !== 8) {
      throw damaged(`addresses of ${this.addressSize} bytes`);
    }
    const root = this.readEntry();
    if (!root) throw damaged("a unit is empty");
    this.root = root;
  }

  /** The root, with every entry under it read. */
  tree(): DebugEntry {
    if (this.failure) throw this.failure;
    try {
      while (this.open.length > 0 && !this.reader.atEnd) this.readEntry();
    } catch (error) {
      this.failure = error;
      throw error;
    }
    return this.root;
  }

  /** The entry at an offset in .debug_info, if it is one of this unit's. */
  entryAt(offset: number): DebugEntry | undefined {
    this.tree();
    return this.entries.get(offset);
  }

  /** The text of a value, in whichever table it is kept. */
  string({ kind, value }: AttributeValue): string | undefined {
    switch (kind) {
      case "string":
        return value;
      case "stringOffset":
        return this.sections.reader("str", value).string();
      case "lineStringOffset":
        return this.sections.reader("line_str", value).string();
      case "stringIndex": {
        const slot = this.tableBase(DW_AT.str_offsets_base) + value * this.offsetSize;
        const offset = this.sections.reader("str_offsets", slot).unsigned(this.offsetSize);
        return this.sections.reader("str", offset).string();
      }
      default:
        return undefined;
    }
  }

  /** An address from the unit's part of .debug_addr. */
  indexedAddress(index: number): number {
    const slot = this.tableBase(DW_AT.addr_base) + index * this.addressSize;
    return this.sections.reader("addr", slot).unsigned(this.addressSize);
  }

  /** Where the unit's part of an indexed table starts, as the root's `attribute` says. */
  tableBase(attribute: number): number {
    const base = this.root.number(attribute);
    if (base === undefined) throw damaged("a unit has an index into a table that it does not name");
    return base;
  }

  /** Adds the next entry to the tree. Code 0 is no entry, and ends a list of children. */
  private readEntry(): DebugEntry | undefined {
    const { reader } = this;
    const { offset } = reader;
    const code = reader.uleb128();
    if (code === 0) {
      this.open.pop();
      return undefined;
    }
    const abbreviation = this.abbreviations.get(code);
    if (!abbreviation) throw damaged(`abbreviation ${code} is not defined`);
    this.sections.spend(1 + abbreviation.attributes.length);

    const attributes = new Map<number, AttributeValue>();
    for (const { name, form, implicitValue: value } of abbreviation.attributes) {
      attributes.set(name, value === undefined ? readForm(reader, form, this) : { kind: "constant", value });
    }
    const entry = new DebugEntry(this, abbreviation.tag, attributes);
    this.entries.set(offset, entry);
    this.open.at(-1)?.children.push(entry);
    if (abbreviation.hasChildren) this.open.push(entry);
    return entry;
  }
}
