import { expect, test } from "vitest";
import { read } from "./read.ts";

const withColumns = (text, columns, options = {}) => read(text, { columns: columns.split(","), ...options });

test.each([
  ["1 7\n2 7\n1 7", "pid,page", "1:7 2:7 1:7"],
  ["P1 A\nP2 A", "pid,page", "P1:A P2:A"],
  ["1:7\n2:7", "pid,page", "1:7 2:7"],
  ["1 ffffffffffff1000\n1 1000\n2 1000", "pid,address", "1:0xffffffffffff1 1:0x1 2:0x1"],
  ["10 3 0 0\n5 0 0 1\n7 1 0 2", "page,count,skip,skip", "10 11 12 7"],
  ["4294967295 2", "page,count", "4294967295 4294967296"],
  ["2 W 3 1fff", "count,op,pid,address", "3:0x1* 3:0x2*"],
  ["W 8192\nR 4095", "op,decimal-address", "0x2* 0x0"],
  ["7 1\n8 0\n9 2", "page,op", "7* 8 9"],
  ["0x1000: 4 0xb7610000\n0x2000: 4 0xb7610005", "address", "0x1 0x2"],
  ["when,what\n1,7\n2,0", "skip,page", "7 0"],
  ["page,block\n1,7\n2,0", "skip,page", "7 0"],
  ["a b,,user:4,get\nc,,user:5,set", "skip,skip,page,op", "user:4 user:5"],
  ["1 7\n2 7\n-1 -1", "pid,page", "1:7 2:7"],
])("reads %j as %s", async (text, columns, references) => {
  expect(await withColumns(text, columns)).toMatchObject({ references, doubts: [] });
});

test("runs longer than a batch lose no page", async () => {
  const { references } = await withColumns("0 70000\n70000 70000", "page,count");
  expect(references === Array.from({ length: 140_000 }, (_, page) => page).join(" ")).toBe(true);
});

test.each([
  ["1 2", "page,size", {}, /no column "size".*decimal-address/],
  ["1 2", "pid,op", {}, /exactly one of/],
  ["1 2", "page,address", {}, /exactly one of/],
  ["1 2 3", "pid,pid,page", {}, /pid twice/],
  ["1 2", "op,address", { format: "din" }, /contradicts/],
  ["1 2\n3 4\n5", "pid,page", {}, /line 3.*too few fields/],
  ["1 2\n1 99999999", "page,count", {}, /line 2.*not a count/],
  ["A 2", "page,count", {}, /these pages are names/],
  ["1 2", "page", { skipLines: -1 }, /--skip-lines must be/],
  ["1 2", "page", { skipLines: 5 }, /no references after line 5/],
])("refuses %j as %s with %j", async (text, columns, options, message) => {
  await expect(withColumns(text, columns, options)).rejects.toThrow(message);
});

test.each(["\n", "\r\n", "\r"])("--skip-lines counts lines that end in %j, blank ones too", async (end) => {
  const text = `${`1 ?${end}${end}`.repeat(15_000)}7${end}0${end}`;
  expect((await read(text, { skipLines: 30_000 }, [70_000, 1, 2])).references).toBe("7 0");
  await expect(read(`${text}?`, { skipLines: 30_000 })).rejects.toThrow("line 30003,");
});

test.each(["-", "–", "->"])("reads a very long line that is joined by %s", async (joint) => {
  const pages = Array.from({ length: 150_000 }, (_, index) => [1, 1, 23][index % 3]);
  expect((await read(pages.join(joint))).references === pages.join(" ")).toBe(true);
});

test("describes the columns, the base and the first references", async () => {
  expect((await read("W 0x1000 4\nR 0x2000 4")).description).toEqual([
    "Read as rows of op,address,skip, with hexadecimal addresses.",
    "Its pages: 0x1 (write), 0x2",
  ]);
});

test("a row of totals is not taken for a process", async () => {
  await expect(read("pid,page\n1,7\n2,7\nTotal,14")).rejects.toThrow(/line 4.*row of totals/);
});
