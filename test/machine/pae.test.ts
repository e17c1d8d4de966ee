// The tables are built by hand, to the layout in Intel's manual (volume 3A, "PAE Paging"): bits 31:30 of an
// address choose a directory pointer, 29:21 a directory entry and 20:12 a table entry, each of 8 bytes.
import { expect, test } from "vitest";
import { EAX, EBX, ECX } from "../../machine/cpu/registers.ts";
import { Mmu } from "../../machine/mmu.ts";
import { linksUnder, lookup, UNMAPPED } from "../../machine/page-table.ts";
import { Ram } from "../../machine/ram.ts";
import { PAE } from "../../machine/table-format.ts";
import { boot, CODE } from "./cpu/bare-machine.ts";

/** In binary: 11 101010101 110011001 101010111100. */
const ADDRESS = 0xeab99abc;
/** The root is aligned to 32 bytes, and not to a page. */
const ROOT = 0x1fe0;
const POINTER = ROOT + 3 * 8;
const DIRECTORY_ENTRY = 0x2000 + 0x155 * 8;
const TABLE_ENTRY = 0x3000 + 0x199 * 8;
const PATH = [POINTER, DIRECTORY_ENTRY, TABLE_ENTRY];

function machine(tlbTagged = false) {
  const ram = new Ram(1 << 20);
  const mmu = new Mmu(ram, { tlbEntries: 16, tlbTagged });
  ram.setU32(POINTER, 0x2001);
  ram.setU32(DIRECTORY_ENTRY, 0x3003);
  ram.setU32(TABLE_ENTRY, 0x7003);
  mmu.loadCr3(ROOT | 0x18);
  mmu.setCr4(0x20);
  mmu.setCr0(0x80000001);
  return { ram, mmu, entries: () => PATH.map((address) => ram.u32(address)) };
}

test("a walk takes three steps, and marks only the last two", () => {
  const { ram, mmu, entries } = machine();
  expect([lookup(ram, PAE, ROOT, ADDRESS), ...entries()]).toEqual([0x7abc, 0x2001, 0x3003, 0x7003]);
  expect([mmu.translate(ADDRESS, false), ...entries()]).toEqual([0x7abc, 0x2001, 0x3023, 0x7023]);
  expect([mmu.translate(ADDRESS, true), ...entries()]).toEqual([0x7abc, 0x2001, 0x3023, 0x7063]);
});

test("each of the 20 bits above the offset chooses an entry", () => {
  const { mmu } = machine();
  for (let bit = 12; bit < 32; bit++)
    expect(mmu.translate((ADDRESS ^ (1 << bit)) >>> 0, false)).toBe(UNMAPPED);
});

test.each([
  ["an absent pointer", POINTER, 0x2000, false],
  ["an absent directory entry", DIRECTORY_ENTRY, 0x3002, false],
  ["an absent table entry", TABLE_ENTRY, 0x7002, false],
  ["a directory above 4 GiB", POINTER + 4, 1, false],
  ["a table above 4 GiB", DIRECTORY_ENTRY + 4, 1, false],
  ["a reserved bit 63", TABLE_ENTRY + 4, 0x80000000, false],
  ["a read-only directory entry", DIRECTORY_ENTRY, 0x3001, true],
  ["a read-only table entry", TABLE_ENTRY, 0x7001, true],
])("a write faults at %s, and marks nothing", (_, address, word, readable) => {
  const { ram, mmu, entries } = machine();
  ram.setU32(address, word);
  const before = entries();
  expect([mmu.store(ADDRESS, 4, 1), mmu.cr2, mmu.faultWasProtection]).toEqual([false, ADDRESS, readable]);
  expect(entries()).toEqual(before);
  expect(mmu.translate(ADDRESS, false)).toBe(readable ? 0x7abc : UNMAPPED);
});

test.each([false, true])(
  "with tagging %s, a change to CR4.PAE, and no other bit, drops translations",
  (tagged) => {
    const { ram, mmu } = machine(tagged);
    mmu.translate(ADDRESS, false);
    ram.setU32(TABLE_ENTRY, 0x8003);
    mmu.setCr4(0x220);
    expect(mmu.translate(ADDRESS, false)).toBe(0x7abc);
    mmu.setCr4(0);
    expect([mmu.cr3, mmu.translate(ADDRESS, false)]).toEqual([0x1000, UNMAPPED]);
    mmu.setCr4(0x20);
    expect([mmu.cr3, mmu.translate(ADDRESS, false)]).toEqual([ROOT, 0x8abc]);
  },
);

test("the links under a root say what each table maps", () => {
  expect(linksUnder(machine().ram, PAE, ROOT)).toEqual([
    { entryAddress: POINTER, table: 0x2000, depth: 1, base: 0xc0000000 },
    { entryAddress: DIRECTORY_ENTRY, table: 0x3000, depth: 2, base: 0xeaa00000 },
  ]);
});

test("a program turns PAE on by a move to CR4", () => {
  // mov cr4,eax; mov cr3,ebx; mov cr0,ecx; mov eax,[0x1234]; mov ebx,cr4; hlt
  const { ram, mmu, cpu } = boot("0f22e0 0f22db 0f22c1 a134120000 0f20e3 f4");
  mmu.setCr0(1);
  ram.setU32(0x4000, 0x5001);
  ram.setU32(0x5000, 0x6003);
  ram.setU32(0x6000 + 0x100 * 8, CODE | 1);
  ram.setU32(0x6000 + 1 * 8, 0x9001);
  ram.setU32(0x9234, 77);
  cpu.registers[EAX] = 0x20;
  cpu.registers[EBX] = 0x4000;
  cpu.registers[ECX] = 0x80000001;
  cpu.run(9);
  expect([cpu.registers[EAX], cpu.registers[EBX]]).toEqual([77, 0x20]);
});
