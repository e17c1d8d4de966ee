// Ways to damage a kernel's ELF file. Most change whole fields, since random bytes are seldom let past the loader.
import { WORD } from "../kernel/include/layouts.ts";
import { findHeader } from "../machine/pc/multiboot.ts";
import type { ElfFile } from "../tools/binary/elf/elf-file.ts";
import { readFileHeader } from "../tools/binary/elf/headers.ts";
import { symbolEntry } from "../tools/binary/elf/symbol-table.ts";
import { RAM_BYTES } from "../tools/boot/kernel-file.ts";
import { mutated } from "./mutate.ts";
import type { Random } from "./random.ts";

const FILE_HEADER_BYTES = 52;
const MULTIBOOT_MAGIC = 0x1badb002;
const HAS_ADDRESSES = 1 << 16;
/** Byte offsets in an entry of the symbol table. */
const symbol = { name: 0, address: 4, size: 8, info: 12, bytes: 16 } as const;
/** A global label, variable and function. */
const SYMBOL_INFOS = [0x10, 0x11, 0x12];
/** The names that `boot` looks for. */
const XINU_NAME =
  /^(memlist|m..heap|(buf|bp|proc|sem|queue)tab|semaph|q|nbpools|prcount|currpid|readylist|sleepq|(get|free)(mem|stk|buf)|mk(buf)?pool|create|kill|ctxsw|userret|panic|trap|kprintf|_?end)$/;

export function damagedKernel(random: Random, elf: ElfFile): Uint8Array {
  const copy = new DamagedCopy(random, elf);
  const ways = ["headers", "multiboot", "symbols", "symbols", "symbols", "debugging", "section"] as const;
  for (let left = random.pick([1, 1, 1, 2, 4]); left > 0; left--) copy[random.pick(ways)]();
  return random.oneIn(40) ? copy.bytes.subarray(0, random.below(copy.bytes.length)) : copy.bytes;
}

class DamagedCopy {
  readonly bytes: Buffer;

  constructor(
    private readonly random: Random,
    private readonly elf: ElfFile,
  ) {
    this.bytes = Buffer.from(elf.bytes);
  }

  /** A word of the file's header, of a program header or of a section header. */
  headers(): void {
    const { random } = this;
    const { segmentTable, sectionTable } = readFileHeader(this.elf.bytes);
    const fileHeader = { offset: 0, entrySize: FILE_HEADER_BYTES, count: 1 };
    const { offset, entrySize, count } = random.pick([fileHeader, segmentTable, sectionTable, sectionTable]);
    this.changeWord(offset + WORD * random.below((entrySize * count) / WORD));
  }

  /** Writes a header with addresses, some of them wrong, over the kernel's own or in the padding before its code. */
  multiboot(): void {
    const { random, elf } = this;
    const [{ data, physicalAddress: load, memorySize }] = elf.segments;
    const at = findHeader(elf.bytes) - random.pick([0, 32, 32]);
    const flags = random.pick([0, HAS_ADDRESSES, HAS_ADDRESSES]) | (random.oneIn(6) ? random.edge() : 3);
    const origin = load - this.offsetOf(data);
    const ends = [load + data.length, load + memorySize].map((end) => random.pick([end, end, 0]));
    const words = [MULTIBOOT_MAGIC, flags, -MULTIBOOT_MAGIC - flags, origin + at, origin, ...ends, elf.entry];
    for (const [index, word] of words.entries()) this.bytes.writeUInt32LE(word >>> 0, at + WORD * index);
    for (let left = random.below(3); left > 0; left--) this.changeWord(at + WORD * (3 + random.below(5)));
  }

  /** Gives Xinu's names other addresses, sizes and kinds, or hands them to other symbols. */
  symbols(): void {
    const { random, elf, bytes } = this;
    const table = elf.sections.find(({ name }) => name === ".symtab");
    if (!table) return;
    const names = Buffer.from(elf.sections[table.link].data).toString("latin1");
    const entries = Array.from({ length: table.data.length / symbol.bytes }, (_, index) => {
      const { nameOffset } = symbolEntry(table, index);
      const name = names.slice(nameOffset, names.indexOf("\0", nameOffset));
      return { at: this.offsetOf(table.data) + index * symbol.bytes, nameOffset, name };
    });
    const known = entries.filter(({ name }) => XINU_NAME.test(name));
    for (let left = random.pick([1, 1, 2, 6]); left > 0; left--) {
      const { at, nameOffset } = random.pick(known.length === 0 || random.oneIn(8) ? entries : known);
      const other = random.pick(entries);
      const field = random.pick(["address", "address", "size", "size", "info", "name"] as const);
      if (field === "info") bytes[at + symbol.info] = random.pick(SYMBOL_INFOS);
      else if (field !== "name") this.changeWord(at + symbol[field]);
      else {
        bytes.writeUInt32LE(other.nameOffset, at + symbol.name);
        bytes.writeUInt32LE(nameOffset, other.at + symbol.name);
      }
    }
  }

  debugging(): void {
    this.section(/^\.(debug_|eh_frame)/);
  }

  /** A few bytes of one section. */
  section(names = /./): void {
    const sections = this.elf.sections.filter(({ name, data }) => names.test(name) && data.length > 0);
    if (sections.length === 0) return;
    const { data } = this.random.pick(sections);
    this.bytes.set(mutated(this.random, this.bytes, this.offsetOf(data), this.offsetOf(data) + data.length));
  }

  private changeWord(at: number): void {
    const { random, bytes } = this;
    const old = bytes.readUInt32LE(at);
    const near = [
      old + 1,
      old - 1,
      old + WORD,
      old - WORD,
      old * 2,
      old * 4096,
      old ^ (1 << random.below(32)),
    ];
    const other = random.pick(this.elf.symbols).address;
    const far = [0, random.below(128), other, other, RAM_BYTES - random.below(16), random.edge()];
    bytes.writeUInt32LE(random.pick([...near, ...far]) >>> 0, at);
  }

  private offsetOf(part: Uint8Array): number {
    return part.byteOffset - this.elf.bytes.byteOffset;
  }
}
