import { UsageError } from "../../../base/usage-error.ts";
import { ByteReader } from "../../elf/byte-reader.ts";
import type { ElfFile } from "../../elf/elf-file.ts";

/** The name of a DWARF section, after ".debug_". */
type SectionName =
  "info" | "abbrev" | "str" | "str_offsets" | "addr" | "line" | "line_str" | "ranges" | "rnglists";

const DWARF64_MARK = 0xffffffff;
/** Sound debug information yields fewer than two items for each of its bytes. */
const ITEMS_PER_BYTE = 8;

/** A program's DWARF sections, and a limit on how much may be read out of them. */
export class DebugSections {
  private readonly loaded = new Map<SectionName, Uint8Array>();
  private allowance = 0;

  constructor(private readonly elf: ElfFile) {}

  /** A cursor in a section. A missing section reads as an empty one. */
  reader(name: SectionName, offset: number): ByteReader {
    let bytes = this.loaded.get(name);
    if (!bytes) {
      // Stored first, so that a section which fails to inflate is tried only once.
      this.loaded.set(name, new Uint8Array());
      bytes = this.elf.section(`.debug_${name}`) ?? new Uint8Array();
      this.loaded.set(name, bytes);
      this.allowance += ITEMS_PER_BYTE * bytes.length;
    }
    return new ByteReader(bytes, `.debug_${name}`, offset);
  }

  /**
   * Accounts for items read. Many entries can point at one long list, so without a limit a damaged
   * file could take time and memory that grow with the square of its size.
   */
  spend(items = 1): void {
    this.allowance -= items;
    if (this.allowance < 0) throw damaged("it describes more than its size allows");
  }
}

/**
 * Moves `section` past a unit or line table, which starts with its length. Returns a cursor that
 * ends where it does, and the size of offsets in it.
 */
export function takeContribution(section: ByteReader): { reader: ByteReader; offsetSize: number } {
  const first = section.u32();
  const offsetSize = first === DWARF64_MARK ? 8 : 4;
  const start = section.skip(offsetSize === 8 ? section.unsigned(8) : first);
  const reader = new ByteReader(section.bytes.subarray(0, section.offset), "the debug information", start);
  return { reader, offsetSize };
}

export function readVersion(reader: ByteReader): number {
  const version = reader.u16();
  if (version < 2 || version > 5) throw damaged(`its DWARF version is ${version}, not 2 to 5`);
  return version;
}

export function damaged(cause: string): UsageError {
  return new UsageError(`the debug information cannot be read: ${cause}`);
}
