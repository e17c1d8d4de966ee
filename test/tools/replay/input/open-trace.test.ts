import { join } from "node:path";
import { expect, test } from "vitest";
import { openTrace } from "../../../../tools/replay/input/open-trace.ts";
import { ROOT } from "../../../support/command.ts";
import { drain, read } from "./read.ts";

const SAMPLES = join(ROOT, "test/tools/replay/samples");
const TEXTBOOK = "7 0 1 2 0 3 0 4 2 3 0 3 2 1 2 0 1 7 0 1";
const open = (name) => openTrace({ file: join(SAMPLES, name) }, {});

test.each([
  ["commas.txt", "pages"],
  ["notepad-utf16.txt", "pages"],
  ["title-and-comments.txt", "pages"],
  ["oracleGeneral.bin", "oracleGeneral"],
  ["spreadsheet.csv", "csv"],
])("%s holds the textbook's string", async (name, format) => {
  const trace = await drain(await open(`forms/${name}`));
  expect(trace).toMatchObject({ format, pageSize: null });
  expect(trace.references.replaceAll("*", "")).toBe(TEXTBOOK);
});

test.each([
  ["course-rw.trace", "0x408* 0x401 0x402 0x403* "],
  ["wide-addresses.trace", "0x7ff000* 0xff000 0x1ff000 0x2ff000* "],
])("%s holds addresses", async (name, start) => {
  const trace = await drain(await open(`forms/${name}`));
  expect(trace).toMatchObject({ format: "addresses", pageSize: 4096 });
  expect(trace.references.slice(0, start.length)).toBe(start);
});

test("reads a real lackey log to its end", async () => {
  const trace = await open("true.lackey.gz");
  expect((await drain(trace)).references.split(" ")).toHaveLength(177_162);
  expect(trace.progress()).toBe(1);
});

test("names the source that it cannot read", async () => {
  await expect(open("missing")).rejects.toThrow(/cannot read .*missing: there is no such file/);
  await expect(open("forms")).rejects.toThrow("it is a folder");
  await expect(openTrace({ refs: "1 2 ?" }, {}).then(drain)).rejects.toThrow("cannot read --refs: line 1");
});

test.each(["\n", "# a comment that goes on for a while\n"])(
  "a trace that goes on with only %j is refused",
  async (line) => {
    const input = Buffer.concat([Buffer.from("1 2 3\n"), Buffer.alloc(17 << 20, line)]);
    await expect(read(input)).rejects.toThrow(/gone on for 16 MiB with no new reference/);
  },
);
