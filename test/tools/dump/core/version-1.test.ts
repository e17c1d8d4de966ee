import { expect, test } from "vitest";
import { lookup } from "../../../../machine/page-table.ts";
import { lineOf, open, printed, VERSION_1, VERSION_1_OUTPUT } from "./core-files.ts";

const said = printed(VERSION_1_OUTPUT);
const dump = open(VERSION_1);
const { ram, layout, run } = dump;

function field(variable, struct, name, index = 0) {
  const { size, fields } = layout.structs[struct];
  return ram.i32(layout.variables[variable].address + index * size + fields[name].offset);
}

test("its own layout and symbols lead to the variables", () => {
  expect(field("memlist", "memblk", "mlength")).toBe(said.free);
  expect(ram.i32(layout.variables.currpid.address)).toBe(said.pager);
  expect(dump.symbols).toContainEqual({ name: "answer", address: said.answer, size: 4 });
  expect(ram.i32(said.answer)).toBe(42);
  expect(run.reason).toBe(`memdump("full") at scene.c:${lineOf("memdump")}`);
  expect(run.config.frames).toBe(4);
});

test("it has the pool and its waiter", () => {
  expect(run.pools).toEqual([{ id: 0, address: said.first - 4, buffers: 2 }]);
  expect(field("buftab", "bpentry", "bpsem")).toBe(said.semaphore);
  expect(field("semtab", "sentry", "scount", said.semaphore)).toBe(-1);
  expect(field("proctab", "procent", "prsem", said.waiter)).toBe(said.semaphore);
  expect(dump.backtrace(said.waiter).map((frame) => frame.function)).toEqual(["getbuf", "take", "waiter"]);
  expect(dump.backtrace(99)).toEqual([]);
});

test("it has the allocations and the finding", () => {
  const records = run.allocations.filter(({ source }) => source !== "getstk");
  expect(records.map(({ source, address, size, pid, line }) => [source, address, size, pid, line])).toEqual([
    ["getbuf", said.first, 30, 2, lineOf("*first")],
    ["getbuf", said.second, 30, 2, lineOf("*second")],
    ["getmem", said.block, 100, 2, lineOf("*block")],
    ["vgetmem", said.words, 6 * 4096, said.pager, lineOf("vgetmem")],
  ]);
  expect(run.findings).toMatchObject([{ address: said.block + 100, line: lineOf("block[100]") }]);
});

test("each page that was written is in a frame or in swap", () => {
  const inSwap = [...run.swap.values()].map((page) => Buffer.from(page).readInt32LE(0));
  const frames = Array.from({ length: said.faults }, (_, page) =>
    lookup(ram, dump.tableFormat, dump.cr3, said.words + page * 4096),
  );
  const inFrames = frames.filter((frame) => frame >= 0).map((frame) => ram.i32(frame));
  expect(inFrames).toHaveLength(4);
  expect([...inSwap, ...inFrames].sort()).toEqual([1000, 1001, 1002, 1003, 1004, 1005]);
});
