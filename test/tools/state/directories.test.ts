import { expect, test } from "vitest";
import { Ram } from "../../../machine/ram.ts";
import { formatInCr4 } from "../../../machine/table-format.ts";
import { directoriesOf } from "../../../tools/state/directories.ts";
import { STOCK_STRUCTS } from "../../../tools/state/stock-structs.ts";

const [TEXT, CURRPID, PROCTAB, TABLE] = [0x100000, 0x101000, 0x102000, 0x401000];
const [A, B, C] = [0x400000, 0x405000, 0x406000];
const PRMSG = 40;

/** Three live processes, of which pid 1 runs. `columns` gives their words by offset in a procent of 64 bytes. */
function found(columns, cr3 = undefined) {
  const ram = new Ram(8 << 20);
  for (let page = 0; page < 1024; page++) ram.setI32(TABLE + 4 * page, (page << 12) | 3);
  for (const directory of [A, B, C]) ram.setI32(directory, TABLE | 3);
  ram.setI32(CURRPID, 1);
  for (const pid of [0, 1, 2]) {
    ram.setI32(PROCTAB + 64 * pid, pid === 1 ? 1 : 2);
    for (const offset in columns) ram.setI32(PROCTAB + 64 * pid + Number(offset), columns[offset][pid]);
  }
  const layout = {
    variables: {
      text: { address: TEXT, size: 0 },
      currpid: { address: CURRPID, size: 4 },
      proctab: { address: PROCTAB, size: 64 * 8 },
    },
    structs: { ...STOCK_STRUCTS, procent: { ...STOCK_STRUCTS.procent, size: 64 } },
  };
  const directories = directoriesOf({ ram, layout, cr3, tableFormat: formatInCr4(0), backtrace: () => [] });
  return directories && [0, 1, 2].map((pid) => directories.get(pid));
}

test.each([
  ["addresses", { 60: [A, B, C] }, [A, B, C]],
  ["frames", { 56: [1024, 1029, 1030] }, [A, B, C]],
  ["frames counted from 1024", { 56: [0, 5, 6] }, [A, B, C]],
  ["a field that some leave unset", { 56: [0, B, -1] }, [undefined, B, undefined]],
  ["one that leads to no directory", { 56: [A, B, 0x500000] }, [A, B, undefined]],
  ["both an address and a frame", { 56: [A, B, C], 60: [0, 5, 6] }, [A, B, C]],
  ["the parent's directory too", { 56: [A, A, B], 60: [A, B, C] }, [A, B, C]],
  ["two fields that disagree", { 56: [A, C, B], 60: [A, B, C] }, undefined],
  ["only zeros", {}, undefined],
  ["one small number", { 56: [5, 5, 5] }, undefined],
  ["small numbers of which one is no directory", { 56: [5, 6, 7] }, undefined],
  ["directories sent as messages", { [PRMSG]: [A, B, C] }, undefined],
])("a procent with %s", (_, columns, expected) => {
  expect(found(columns)).toEqual(expected);
});

test("one small number is believed if CR3 bears it out", () => {
  expect(found({ 56: [0, 5, -1] }, B)).toEqual([A, B, undefined]);
});
