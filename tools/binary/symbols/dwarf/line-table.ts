import type { ByteReader } from "../../elf/byte-reader.ts";
import { lastAtOrBelow } from "../address-search.ts";
import { DW_AT } from "./constants.ts";
import { damaged, readVersion, takeContribution } from "./debug-sections.ts";
import type { DebugUnit } from "./debug-unit.ts";
import { readFileNames } from "./line-files.ts";
import { isTombstone } from "./ranges.ts";

/** The source of the instructions from `address` up to the next row. */
interface LineRow {
  address: number;
  file: number;
  line: number;
}

/** The rows of one stretch of code, from `address` up to `end`. */
interface Sequence {
  address: number;
  end: number;
  rows: LineRow[];
}

/** How the program's opcodes are to be read. */
interface Parameters {
  instructionLength: number;
  lineBase: number;
  lineRange: number;
  opcodeBase: number;
  operandCounts: Uint8Array;
}

const DW_LNS = {
  extended: 0,
  copy: 1,
  advance_pc: 2,
  advance_line: 3,
  set_file: 4,
  const_add_pc: 8,
  fixed_advance_pc: 9,
} as const;
const DW_LNE = { end_sequence: 1, set_address: 2 } as const;
const LAST_OPCODE = 255;

/** A unit's map from addresses to source lines, made by running its program in .debug_line. */
export class LineTable {
  readonly files: readonly (string | undefined)[];
  private readonly sequences: Sequence[] = [];

  constructor(unit: DebugUnit) {
    const offset = unit.root.number(DW_AT.stmt_list);
    if (offset === undefined) throw damaged("a unit has no line table");
    const { reader, offsetSize } = takeContribution(unit.sections.reader("line", offset));
    unit.sections.spend(reader.bytes.length - offset);

    // The assembler writes this table, so its version may differ from the unit's.
    const version = readVersion(reader);
    if (version >= 5) reader.skip(2); // address_size, segment_selector_size
    const headerLength = reader.unsigned(offsetSize);
    const programOffset = reader.offset + headerLength;
    const parameters = readParameters(reader, version);
    this.files = readFileNames(reader, unit, { version, offsetSize, addressSize: unit.addressSize });

    reader.offset = programOffset;
    while (!reader.atEnd) {
      const sequence = readSequence(reader, parameters, unit.addressSize);
      if (sequence) this.sequences.push(sequence);
    }
    this.sequences.sort((a, b) => a.address - b.address);
  }

  /** The row for an address. Of several rows at one address, the last describes the instruction. */
  rowAt(address: number): LineRow | undefined {
    const sequence = this.sequences[lastAtOrBelow(this.sequences, address)];
    if (!sequence || address >= sequence.end) return undefined;
    return sequence.rows[lastAtOrBelow(sequence.rows, address)];
  }
}

function readParameters(reader: ByteReader, version: number): Parameters {
  const instructionLength = reader.u8();
  if (version >= 4) reader.skip(1); // maximum_operations_per_instruction
  reader.skip(1); // default_is_stmt
  const lineBase = (reader.u8() << 24) >> 24;
  const lineRange = reader.u8();
  if (lineRange === 0) throw damaged("a line table's line range is 0");
  const opcodeBase = reader.u8();
  return { instructionLength, lineBase, lineRange, opcodeBase, operandCounts: reader.take(opcodeBase - 1) };
}

/** Runs the program to the end of a sequence. Gives undefined if it is empty or was discarded. */
function readSequence(reader: ByteReader, parameters: Parameters, addressSize: number): Sequence | undefined {
  const { instructionLength, lineBase, lineRange, opcodeBase, operandCounts } = parameters;
  const addressStep = (opcode: number): number =>
    Math.floor((opcode - opcodeBase) / lineRange) * instructionLength;
  const rows: LineRow[] = [];
  let address = 0;
  let file = 1;
  let line = 1;
  let discarded = false;

  for (;;) {
    const opcode = reader.u8();
    if (opcode >= opcodeBase) {
      // A special opcode steps both the address and the line, and adds a row.
      address += addressStep(opcode);
      line = (line + lineBase + ((opcode - opcodeBase) % lineRange)) >>> 0;
      rows.push({ address, file, line });
    } else if (opcode === DW_LNS.extended) {
      const length = reader.uleb128();
      const operation = reader.u8();
      if (operation === DW_LNE.end_sequence) break;
      if (operation === DW_LNE.set_address) {
        address = reader.unsigned(addressSize);
        discarded ||= isTombstone(address, addressSize);
      } else reader.skip(length - 1);
    } else if (opcode === DW_LNS.copy) rows.push({ address, file, line });
    else if (opcode === DW_LNS.advance_pc) address += reader.uleb128() * instructionLength;
    else if (opcode === DW_LNS.advance_line) line = (line + reader.sleb128()) >>> 0;
    else if (opcode === DW_LNS.set_file) file = reader.uleb128();
    else if (opcode === DW_LNS.const_add_pc) address += addressStep(LAST_OPCODE);
    else if (opcode === DW_LNS.fixed_advance_pc) address += reader.u16();
    else for (let count = operandCounts[opcode - 1]; count > 0; count--) reader.uleb128();
  }
  if (discarded || rows.length === 0 || address <= rows[0].address) return undefined;
  return { address: rows[0].address, end: address, rows };
}
