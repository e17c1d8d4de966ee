import type { ByteReader } from "../../elf/byte-reader.ts";
import { damaged } from "./debug-sections.ts";

/** What decides the size of a value in a unit. */
export interface Encoding {
  version: number;
  addressSize: number;
  offsetSize: number;
}

/** What a number in an attribute stands for. "External" ones point into another file or type unit. */
type NumberKind =
  | "constant"
  | "address"
  | "addressIndex"
  | "stringOffset"
  | "lineStringOffset"
  | "stringIndex"
  | "unitReference"
  | "sectionReference"
  | "listIndex"
  | "external";

export type AttributeValue =
  | { kind: NumberKind; value: number }
  | { kind: "string"; value: string }
  | { kind: "block"; value: Uint8Array };

type FormReader = (reader: ByteReader, encoding: Encoding) => AttributeValue;
type NumberReader = (reader: ByteReader, encoding: Encoding) => number;

/** The value of this form is in the abbreviation, not in the entry. */
export const DW_FORM_implicit_const = 0x21;
const DW_FORM_indirect = 0x16;

const inlineString: FormReader = (reader) => ({ kind: "string", value: reader.string() });
const uleb: NumberReader = (reader) => reader.uleb128();
const address: NumberReader = (reader, { addressSize }) => reader.unsigned(addressSize);
const offset: NumberReader = (reader, { offsetSize }) => reader.unsigned(offsetSize);
const entryOffset: NumberReader = (reader, encoding) =>
  (encoding.version === 2 ? address : offset)(reader, encoding);

function fixed(size: number): NumberReader {
  return (reader) => reader.unsigned(size);
}

function number(kind: NumberKind, read: NumberReader): FormReader {
  return (reader, encoding) => ({ kind, value: read(reader, encoding) });
}

function block(readLength: NumberReader): FormReader {
  return (reader, encoding) => ({ kind: "block", value: reader.take(readLength(reader, encoding)) });
}

/** The forms of DWARF 2 to 5. Each comment is the standard's name, after "DW_FORM_". */
const FORMS = new Map<number, FormReader>([
  [0x01, number("address", address)], // addr
  [0x03, block(fixed(2))], // block2
  [0x04, block(fixed(4))], // block4
  [0x05, number("constant", fixed(2))], // data2
  [0x06, number("constant", fixed(4))], // data4
  [0x07, number("constant", fixed(8))], // data8
  [0x08, inlineString], // string
  [0x09, block(uleb)], // block
  [0x0a, block(fixed(1))], // block1
  [0x0b, number("constant", fixed(1))], // data1
  [0x0c, number("constant", fixed(1))], // flag
  [0x0d, number("constant", (reader) => reader.sleb128())], // sdata
  [0x0e, number("stringOffset", offset)], // strp
  [0x0f, number("constant", uleb)], // udata
  [0x10, number("sectionReference", entryOffset)], // ref_addr
  [0x11, number("unitReference", fixed(1))], // ref1
  [0x12, number("unitReference", fixed(2))], // ref2
  [0x13, number("unitReference", fixed(4))], // ref4
  [0x14, number("unitReference", fixed(8))], // ref8
  [0x15, number("unitReference", uleb)], // ref_udata
  [0x17, number("constant", offset)], // sec_offset
  [0x18, block(uleb)], // exprloc
  [0x19, number("constant", () => 1)], // flag_present
  [0x1a, number("stringIndex", uleb)], // strx
  [0x1b, number("addressIndex", uleb)], // addrx
  [0x1c, number("external", fixed(4))], // ref_sup4
  [0x1d, number("external", offset)], // strp_sup
  [0x1e, block(() => 16)], // data16
  [0x1f, number("lineStringOffset", offset)], // line_strp
  [0x20, number("external", fixed(8))], // ref_sig8
  [0x22, number("listIndex", uleb)], // loclistx
  [0x23, number("listIndex", uleb)], // rnglistx
  [0x24, number("external", fixed(8))], // ref_sup8
  [0x25, number("stringIndex", fixed(1))], // strx1
  [0x26, number("stringIndex", fixed(2))], // strx2
  [0x27, number("stringIndex", fixed(3))], // strx3
  [0x28, number("stringIndex", fixed(4))], // strx4
  [0x29, number("addressIndex", fixed(1))], // addrx1
  [0x2a, number("addressIndex", fixed(2))], // addrx2
  [0x2b, number("addressIndex", fixed(3))], // addrx3
  [0x2c, number("addressIndex", fixed(4))], // addrx4
]);

export function readForm(reader: ByteReader, form: number, encoding: Encoding): AttributeValue {
  const actual = form === DW_FORM_indirect ? reader.uleb128() : form;
  const read = FORMS.get(actual);
  if (!read) throw damaged(`form 0x${actual.toString(16)} is unknown`);
  return read(reader, encoding);
}
