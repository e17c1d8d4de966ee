import { ByteReader } from "../../binary/elf/byte-reader.ts";
import type { ElfFile } from "../../binary/elf/elf-file.ts";
import { DW_AT, DW_TAG } from "../../binary/symbols/dwarf/constants.ts";
import type { DebugEntry } from "../../binary/symbols/dwarf/debug-entry.ts";
import { DebugInfo } from "../../binary/symbols/dwarf/debug-info.ts";
import { sizeOf } from "../../binary/symbols/dwarf/types.ts";
import { unlessDamaged } from "../../binary/symbols/unless-damaged.ts";
import type { Field, Struct } from "../../state/layout.ts";
import { STRUCT_NAMES, type StructName } from "../../state/stock-structs.ts";
import { CLASSIC_STRUCT_NAMES, withTodaysFields } from "./classic.ts";
import { MOST_STRUCT_BYTES } from "./overrides.ts";

const DW_OP_plus_uconst = 0x23;

export type DeclaredStructs = Partial<Record<StructName, Struct>>;

/** Those of the kernel's structs that the debug information describes, by today's names. */
export function readDwarfStructs(elf: ElfFile, isClassic: boolean): DeclaredStructs {
  const names = isClassic ? CLASSIC_STRUCT_NAMES : undefined;
  const structs: DeclaredStructs = {};
  for (const unit of unlessDamaged(() => new DebugInfo(elf).units) ?? []) {
    unlessDamaged(() => {
      for (const entry of unit.tree().children) {
        if (entry.tag !== DW_TAG.structure_type) continue;
        const name = STRUCT_NAMES.find(
          (candidate) => (names?.[candidate] ?? candidate) === entry.string(DW_AT.name),
        );
        const struct = name && !structs[name] && readStruct(entry);
        if (struct) structs[name] = isClassic ? withTodaysFields(struct) : struct;
      }
    });
    if (STRUCT_NAMES.every((name) => structs[name])) break;
  }
  return structs;
}

export function readStruct(entry: DebugEntry): Struct | undefined {
  const size = entry.number(DW_AT.byte_size) ?? 0;
  if (size <= 0 || size > MOST_STRUCT_BYTES) return undefined;
  const fields = entry.children.flatMap((member): [string, Field][] => {
    const name = member.string(DW_AT.name);
    const field = { offset: offsetOf(member), size: sizeOf(member.reference(DW_AT.type)) };
    const isBitField = member.attributes.has(DW_AT.bit_size);
    return name && !isBitField && field.offset >= 0 && field.size > 0 ? [[name, field]] : [];
  });
  return { size, fields: Object.fromEntries(fields) };
}

/** DWARF 2 gives an expression where later versions give a number. -1 if there is neither. */
function offsetOf(member: DebugEntry): number {
  const location = member.attributes.get(DW_AT.data_member_location);
  if (location?.kind !== "block") return member.number(DW_AT.data_member_location) ?? -1;
  const reader = new ByteReader(location.value, "the place of a field");
  return reader.u8() === DW_OP_plus_uconst ? reader.uleb128() : -1;
}
