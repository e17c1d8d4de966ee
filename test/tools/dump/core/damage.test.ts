import fc from "fast-check";
import { expect, test } from "vitest";
import { UsageError } from "xinu-mem";
import { ElfFile } from "../../../../tools/binary/elf/elf-file.ts";
import { decodeDescription } from "../../../../tools/dump/core/description.ts";
import { decodeNotes } from "../../../../tools/dump/core/notes.ts";
import { isOwnCore } from "../../../../tools/dump/core/read-core.ts";
import { mutationsOf, sealed } from "../../binary/elf/mutations.ts";
import { open, VERSION_1 } from "./core-files.ts";

const notes = new ElfFile(VERSION_1).segments[0].data;
const note = (type) => [...decodeNotes(notes)].find((each) => each.type === type).contents;
const [version, description, allocations, swap] = [0x5801, 0x5802, 0x5803, 0x5804].map(note);

function withWord(offset, value) {
  const copy = VERSION_1.slice();
  new DataView(copy.buffer).setUint32(offset, value, true);
  return copy;
}

test("a core with another first note is not ours", () => {
  expect(isOwnCore(new ElfFile(VERSION_1))).toBe(true);
  expect(isOwnCore(new ElfFile(withWord(notes.byteOffset + 12, 0)))).toBe(false);
});

test.each([
  [/format version 3.*newer/, withWord(version.byteOffset, 3)],
  [/checksum/, withWord(VERSION_1.length - 5000, 0x12345678)],
  [/description note is missing/, sealed(withWord(description.byteOffset - 16, 7))],
  [/not JSON/, sealed(withWord(description.byteOffset, 0))],
  [/allocation 0 has an unknown/, sealed(withWord(allocations.byteOffset + 16, 999))],
  [/swap slot 65536, but/, sealed(withWord(swap.byteOffset, 65536))],
  [/overlap or leave a gap/, sealed(withWord(52 + 2 * 32 + 12, 0))],
])("a file is refused with %s", (message, bytes) => {
  expect(() => open(bytes)).toThrow(message);
});

test("a file cut anywhere is called truncated", () => {
  for (const length of [20, 60, 600, 30_000, VERSION_1.length - 32, VERSION_1.length - 1])
    expect(() => open(VERSION_1.subarray(0, length))).toThrow(/truncated/);
});

test.each([
  [/ramBytes is not/, (json) => Object.assign(json, { ramBytes: 2 ** 40 })],
  [
    /variables.memlist lies outside RAM/,
    (json) => Object.assign(json.layout.variables.memlist, { address: 2 ** 30 }),
  ],
  [/memblk.fields.mnext is missing/, (json) => delete json.layout.structs.memblk.fields.mnext],
  [/sentry has a field that does not fit/, (json) => Object.assign(json.layout.structs.sentry, { size: 2 })],
  [/does not fit its struct/, (json) => Object.assign(json.layout.variables.proctab, { size: 57 })],
  [/area of the wrong size/, (json) => Object.assign(json.layout.paging.areas.frametab, { size: 0 })],
  [/pools\[0\].buffers is not/, (json) => Object.assign(json.pools[0], { buffers: 1e9 })],
  [/findings\[0\].severity is not/, (json) => Object.assign(json.findings[0], { severity: "<b>" })],
  [/symbols is not in address order/, (json) => json.symbols.reverse()],
])("a description is refused with %s", (message, edit) => {
  const json = JSON.parse(Buffer.from(description).toString());
  edit(json);
  expect(() => decodeDescription(Buffer.from(JSON.stringify(json)))).toThrow(message);
});

test.each([
  ["headers", 0, description.byteOffset],
  ["description", description.byteOffset, allocations.byteOffset],
  ["records", allocations.byteOffset - 24, swap.byteOffset + 8],
])("mutations of the %s give a UsageError, or a dump whose variables can be read", (_, start, end) => {
  const property = fc.property(mutationsOf(VERSION_1, start, end), (bytes) => {
    try {
      const { ram, layout } = open(sealed(bytes));
      for (const { address, size } of Object.values(layout.variables)) ram.read(address, size);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});
