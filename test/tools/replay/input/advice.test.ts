// A file that can be read in two ways gets advice, and the advice must lead to the right references.
import { expect, test } from "vitest";
import { read } from "./read.ts";

const PAGES = [5, 1, 6, 5, 2, 1, 7, 5, 6, 2, 1, 5];
const LIST = PAGES.join(" ");
const lines = (write) => PAGES.map(write).join("\n");
const each = (name) => PAGES.map(name).join(" ");
const pid = (at) => [14, 27][at % 2];
const hex = (page) => (0x41a000 + page * 0x1001).toString(16);
const hexPage = (page) => `0x${(0x41a + page).toString(16)}`;
const star = (isWrite) => (isWrite ? "*" : "");
const perProcess = each((page, at) => `${pid(at)}:${page}`);

const adviceOn = (text, options) =>
  read(text, options).then(
    ({ doubts }) => doubts.join("\n"),
    ({ message }) => message,
  );

function optionsOf(flags) {
  const value = (name) => new RegExp(`--${name} (\\S+)`).exec(flags)?.[1];
  const skipped = value("skip-lines");
  return {
    format: value("format"),
    columns: value("columns")?.split(","),
    skipLines: skipped && Number(skipped),
  };
}

test.each([
  ["field 1 is its process", lines((page, at) => `${pid(at)} ${page}`), perProcess],
  ["field 1 is its process", `12\n${lines((page, at) => `${pid(at)},${page}`)}`, perProcess],
  ["field 2 is its process", lines((page, at) => `${at} ${pid(at)} ${page}`), perProcess],
  ["field 1 is its process", lines((page, at) => `${pid(at)} ${page} R`), perProcess],
  [
    "field 1 is its process",
    lines((page, at) => `P${at % 2} ${page}`),
    each((page, at) => `P${at % 2}:${page}`),
  ],
  [
    "its own pages",
    lines((page, at) => `${pid(at)} R 0x${hex(page)}`),
    each((page, at) => `${pid(at)}:${hexPage(page)}`),
  ],
  ["every field", lines((page) => `${page} ${page}`), each((page) => `${page} ${page}`)],
  ["1 for a write", lines((page, at) => `${page} ${at % 2}`), each((page, at) => page + star(at % 2))],
  ["field 1 is the address", lines((page, at) => `0x${hex(page)}: 4 0xb761000${at % 4}`), each(hexPage)],
  ["field 3 is the address", lines((page) => `0xb7610000 R 0x${hex(page)}`), each(hexPage)],
  [
    "Dinero",
    lines((page, at) => `${at % 3} ${hex(page)}`),
    each((page, at) => hexPage(page) + star(at % 3 === 1)),
  ],
  ["Dinero", lines((page, at) => `${at % 2} ${page}000`), each((page, at) => `0x${page}${star(at % 2)}`)],
  [
    "ARC",
    lines((page, at) => `${page}0 ${1 + (at % 2)} 0 ${at}`),
    each((page, at) => (at % 2 ? `${page}0 ${page}1` : `${page}0`)),
  ],
  ["start after", `12\n${lines(String)}`, LIST],
  ["start after", `3\n12\n${lines(String)}`, LIST],
  ["start after", `8 3 12\n${lines(String)}`, LIST],
  ["start after", `Quiz 2\n\n3\n${LIST}`, LIST],
  ["start after", "4\nA B C A", "A B C A"],
  ["start after", `12\n${lines((page) => `${hex(page)} R`)}`, each(hexPage)],
  ["start after", `6000\n${`${lines(String)}\n`.repeat(500)}`, Array(500).fill(LIST).join(" ")],
  ["part of the trace", `12\n${lines(String)}`, `12 ${LIST}`],
  ["each character", "ABCDABE", "A B C D A B E"],
  ["each character", "ABCDABEABCDE", "A B C D A B E A B C D E"],
  ["each character", "Homework 4\nXYZXW", "X Y Z X W"],
  ["each character", "Reference string: ABCDABE", "A B C D A B E"],
  ["each character", "ABCD\nABEA", "A B C D A B E A"],
  ["Dinero", "2 408ed4 first fetch\n1 10019d94\n0 10019d98", "0x408 0x10019* 0x10019"],
  [
    "1 is the decimal address",
    lines((page, at) => `${134_217_728 + page * 4096} 4 ${at % 3}00`),
    each((page) => `0x800${page}`),
  ],
  ["each character", "7012030", "7 0 1 2 0 3 0"],
  ["each character", "LRU\n3\n70120304230321201701", [..."70120304230321201701"].join(" ")],
  ["it is one page", "7012030", "7012030"],
  ["are decimal", "R 40960000\nW 40964096", "0x2710 0x2711*"],
  ["are decimal", "R 409600\nW 413696", "0x64 0x65*"],
  ["are hexadecimal", "R 40960000\nW 40964096", "0x40960 0x40964*"],
  ["are operations", "A R B W", "A B*"],
  [
    "its own pages",
    lines((page, at) => `l 0x${hex(page)} ${at % 2}`),
    each((page, at) => `${at % 2}:${hexPage(page)}`),
  ],
  [
    "each line is one",
    lines((page, at) => (at % 2 ? `W ${page} 66` : `R ${page}`)),
    each((page, at) => page + star(at % 2)),
  ],
  ["field 1 is the page", lines((page, at) => `${page},${(at * 1237) % 4096}`), LIST],
  ["it is a page", `${LIST}\n3`, `${LIST} 3`],
  [
    "are decimal",
    Array.from({ length: 60 }, (_, at) => 40_960 + at * 7).join("\n"),
    Array(60).fill("0xa").join(" "),
  ],
  ["column 2 does", "page,vpn\n1,7\n2,0", "7 0"],
])("%#: the advice for “%s” settles it", async (when, text, references) => {
  const advice = await adviceOn(text);
  const flags = new RegExp(`${when}.*, give (--.*)`).exec(advice)?.[1];
  expect(flags, advice).toBeDefined();
  expect(await read(text, optionsOf(flags))).toMatchObject({ references, doubts: [] });
});

test("a count that is as wide as the rows is found once their columns are given", async () => {
  const text = `2 12\n${lines((page, at) => `${pid(at)} ${page}`)}`;
  expect(await adviceOn(text, { columns: ["pid", "page"] })).toContain("give --skip-lines 1");
});

test("a count on the line of the references is mentioned", async () => {
  expect(await adviceOn(`12 ${LIST}`)).toContain("If it is a count, remove it");
});

test("a number of frames after the references is mentioned, even when the count before them is skipped", async () => {
  expect(await adviceOn(`12\n${LIST}\n3`, { skipLines: 1 })).toContain("could be the number of frames");
});

test("many addresses with no digit from a to f are decimal", async () => {
  const text = lines(
    (page, at) => `R ${4096 * (0x10000 + page) + 400 + at - ((4096 * (0x10000 + page)) % 100)}`,
  );
  expect(await read(text)).toMatchObject({ references: each((page) => `0x1000${page}`), doubts: [] });
});

test.each([
  LIST,
  lines(String),
  "7\n0\n1\n2\n0\n3\n0\n7",
  "7 0 1 2 0\n3 0 4 2 3\n0 3 2 1 2\n0 1 7 0 1",
  "7 0 1 2\n0 3 0 4\n2 3 0 3\n2 1 2 0\n1 7 0 1",
  "1 2 3 4\n".repeat(20),
  "00401000 R\n00402000 W",
  lines((page, at) => `l 0x${hex(page)} ${1 + (at % 3)}`),
  lines((page, at) => `l 0x${hex(page)} ${at % 4}`),
  lines((page, at) => `R ${4 << (at % 2)} 0x${hex(page)}`),
  lines((page) => `${page} W`),
])("has no doubt about %j", async (text) => {
  expect(await adviceOn(text)).toBe("");
});
