import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { OWN_TRACE_HEADER } from "../../../../tools/run/trace-out.ts";
import { oracleRecords, read } from "./read.ts";

const BANNER = "==7== Lackey, an example Valgrind tool\n";

describe.each([
  [
    "pages",
    [
      ["7", "7"],
      ["[7, 0, 1, 2]", "7 0 1 2"],
      ["7, 0, 1, and 2.", "7 0 1 2"],
      ["'7';\"0\"\t1 | 2", "7 0 1 2"],
      ["7 -> 0 → 1=>2 - 3", "7 0 1 2 3"],
      ["7-0-1-2", "7 0 1 2"],
      ["1R-5W-0R-", "1 5* 0"],
      ["7-0-1-2-\n3-1", "7 0 1 2 3 1"],
      ["Reference string: 7-0-1-2", "7 0 1 2"],
      ["7, 0, 1, -1", "7 0 1"],
      ["7\n0\n-1\n", "7 0"],
      ["A B A -1", "A B A"],
      ["Cadena de referencias: 7-0-1-2", "7 0 1 2"],
      ["Zugriffsfolge: 7 0 1 -1", "7 0 1"],
      ["页面走向：7，0，1", "7 0 1"],
      ["पृष्ठ: 7 0 1", "7 0 1"],
      ["Marcos: 3\nω = 7, 0, 1", "7 0 1"],
      ["７，０、１；２。", "7 0 1 2"],
      ["Reference string: 7, 0, 1", "7 0 1"],
      ["Homework 4\n==========\nFrames: 3\n7 0 1 # first\n// second\n2\n#eof", "7 0 1 2"],
      ["Page reference string\n7 0 1", "7 0 1"],
      ["Page references\n7 0\n1 2 3", "7 0 1 2 3"],
      ["Seite;Zugriff\n7;W\n0;R", "7* 0"],
      ["7.0\n0.0", "7 0"],
      ["7E+00 1.23E+02 1.200e+01", "7 123 12"],
      ["```text\n\u001b[32m7\u001b[0m 0\n```", "7 0"],
      ["Page faults homework\n7 0 1", "7 0 1"],
      ["Quiz 2\n7 0\n1 2", "7 0 1 2"],
      ["write A, read B", "A* B"],
      ["0W 1R 2", "0* 1 2"],
      ["0 R 1 W", "0 1*"],
      ["0 1 W 2", "0 1* 2"],
      ["W 0, R 1, 2", "0* 1 2"],
      ["R1 W2 R3", "1 2* 3"],
      ["(0,W) (1,R)", "0* 1"],
      ["write(3) read(4)", "3* 4"],
      ["s 5\nl 6", "5* 6"],
      ["A B R W", "A B R W"],
      ["S L M R W S", "S L M R W S"],
      ["AW BR A", "A* B A"],
      ["A(W), B(R)", "A* B"],
      ["A W\nB R", "A* B"],
      ["P1 R1 P2 P1", "P1 R1 P2 P1"],
      ["1 2 3\n2 1 4\n5 1 2", "1 2 3 2 1 4 5 1 2"],
      ["1 18446744073709551615 9007199254740993", "1 18446744073709551615 9007199254740993"],
    ],
  ],
  [
    "names",
    [
      ["cat dog cat", "cat dog cat"],
      ["cat\ndog\ncat", "cat dog cat"],
    ],
  ],
  [
    "addresses",
    [
      ["00401000 R\n12345678 W", "0x401 0x12345*"],
      ["12345678 W", "0x12345*"],
      ["R 0x1234\nW\t0x5678", "0x1 0x5*"],
      ["R 0x1234 W 0x5678", "0x1 0x5*"],
      ["l 0x1fffff58 1\ns 0x2000 12\nl 0x3000", "0x1ffff 0x2* 0x3"],
      ["0x400a10: W 0x7ffc1000\n0x400a14: R 0x601040\n#eof", "0x7ffc1* 0x601"],
      ["0xffffffffff600000,S\n0xffffffffff601000,L", "0xffffffffff600* 0xffffffffff601"],
      ["0x400700: R 0x7ffd4a28; TID: 41\n0x400703: W 0x602ef8; TID: 41", "0x7ffd4 0x602*"],
      ["0x400700: W 0x7ffd4a28 8 0x1 main\n0x400703: R 0x602ef8 4 0 std::sort", "0x7ffd4* 0x602"],
      ["R 0x1000\nW 0x2000\nR 0x1000\n-1", "0x1 0x2* 0x1"],
      ["41f7a0\n13f5e2c0", "0x41f 0x13f5e"],
      ["deadbeef R\n0041f7a0 W", "0xdeadb 0x41f*"],
    ],
  ],
  [
    "lackey",
    [
      [" L 10,1\n M 2000,1\nI  3000,4", "0x0 0x2* 0x3"],
      ["My trace\n L 1000,1\n M 2000,1", "0x1 0x2*"],
      [`hello\n${BANNER}SB 0401ab70\nI  0401ab70,3\n1 2 3\nok # S 00002000,8\nI am done\n`, "0x401a 0x2*"],
    ],
  ],
  [
    "csv",
    [
      ["page\n7\n0", "7 0"],
      ["pid,page\n1,7\n2,7", "1:7 2:7"],
      ["time,key\n0,cart:17\n1,http://a/b#c\n2,17", "cart:17 http://a/b#c 17"],
      ["key,op\n3f2a-11,get\n9 lives,set", "3f2a-11 9 lives"],
      ['sep=;\nTime;Page No.;R/W;Note\n1;7;W;"a;b\nc"\n2;0;R;#1\n;;;', "7* 0"],
      ["My trace,,\n,,\nop,address,size\nW,0x1000,4\nR,2fff,8", "0x1* 0x2"],
      ["time page\n1  7\n2  0", "7 0"],
      ["# time, obj_id, size\n1, 7, 30\n2, 0, 40", "7 0"],
      ["page,is_write\nR,1\nW,0", "R* W"],
      ["page,op\nR1,W\nW1,R", "R1* W1"],
    ],
  ],
  [
    "xinu-mem",
    [
      [`${OWN_TRACE_HEADER}\nR 1 01000ffc\n+W 1 01001000\nR 2 01000000\n`, "1:0x1000 +1:0x1001* 2:0x1000"],
      ["W 2 01000000\n", "2:0x1000*"],
    ],
  ],
])("%s", (format, cases) => {
  test.each(cases)("reads %j", async (text, references) => {
    expect(await read(text)).toMatchObject({ format, references });
  });
});

test.each([
  ["A R B W", { format: "pages" }, "A B*"],
  ["A R B W", { format: "names" }, "A R B W"],
  ["Title\n1 A", { format: "names" }, "Title 1 A"],
  ["00401000\n00402000", { format: "pages" }, "401000 402000"],
  ["00401000\n00402000", { format: "addresses" }, "0x401 0x402"],
  ["100 300 600", { format: "decimal-addresses", pageSize: 256 }, "0x0 0x1 0x2"],
  ["address\n8192", { format: "decimal-addresses" }, "0x2"],
  ["0x1 0xa", { format: "pages" }, "1 10"],
  ["0xfedcba9876543210 R", { pageSize: 1 }, "0xfedcba9876543210"],
  ["12, 99, 100, 1234", { pageSize: 100 }, "0 0 1 12"],
  ["0100, 0432, 0611", { pageSize: 100 }, "1 4 6"],
  ["1 R 100\n1 W 4096", { pageSize: 4096 }, "0x0 0x1*"],
  ["255 256 W", { pageSize: 256 }, "0x0 0x1*"],
  ["address\n8192", { pageSize: 4096 }, "0x2"],
  ["00401000 R\n00402000 W", { pageSize: 4096 }, "0x401 0x402*"],
  ["18446744073709551615", { pageSize: 10 }, "1844674407370955161"],
  ["0x340000000 R", { pageSize: 2 ** 32 }, "0x3"],
  ["Quiz 2\nABXA\nXB", { format: "characters" }, "A B X A X B"],
  ["Reference string: 70120", { format: "characters" }, "7 0 1 2 0"],
  ["2 1000 a fetch\n1 2000\n0 3abc 4", { format: "din" }, "0x1 0x2* 0x3"],
  ["0x340000000 R", { pageSize: 2 ** 30 }, "0xd"],
])("reads %j with %j", async (text, options, references) => {
  expect((await read(text, options)).references).toBe(references);
});

test.each([
  ["Quiz 2\n1 2", {}, 'line 1 as a title: "Quiz 2"'],
  ["1 2\n# a\n3 # b", {}, "2 comments, the first on line 2"],
  ["page,op,note\n1,R,\n,,checked", {}, "no operation (rows: 1), from line 3"],
  ["A b a", {}, "different pages"],
  ["1 2 -1", {}, "closing -1"],
  ["op,lbn\n28,7\n2a,0", {}, "all references count as reads"],
  ["A B R W", {}, "R and W for the names of pages"],
  ["A B", { pageSize: 512 }, "--page-size has no effect"],
  ["size,page\n1,2", {}, 'ignored these columns: "size"'],
  [`${BANNER}I  0401ab70,3\nhello`, {}, 'output (lines: 1), from line 3, "hello"'],
])("mentions what it assumed in %j", async (text, options, note) => {
  expect((await read(text, options)).notes.join("\n")).toContain(note);
});

test.each([
  ["", /no references/],
  ["# nothing\n\n", /no references/],
  ["page,op\n", /no references/],
  [BANNER, /--trace-mem=yes/],
  ["1 2\n3 oops\n", /line 2, "3 oops": "oops" is not a page number/],
  ["7 0 1 oops\n3 4\n", /line 1/],
  ["Try these 7 0 1\n3 4\n", /line 1/],
  ["1\r\n\r\n-2\r\n", /line 3/],
  ["1\n2\n-1\n3\n4", /line 4.*after the -1/],
  ["1\r2\r3.5\r", /line 3/],
  ["1\n2\n#N/A\n", /line 3/],
  ["1 2 18446744073709551616", /64 bits/],
  ["A B C\nA oops", /line 2/],
  ["0111100010100011\n0000111100010001", /look binary/],
  ["1 R W", /"W" follows no page/],
  ["R 1 W", /no page follows "W"/],
  ["0041f7zz R\n0041f7a0 R\n0041f7a0 R", /line 1/],
  ["0041f7a0 R\n0041f7a0 R\n0041f7a0 X", /line 3.*not an operation/],
  ["0041f7a0 R\n0041f7a0 R\n0041", /line 3/],
  ["page,op\n1,R\n1.23E+05,W", /line 3.*rounded by a spreadsheet/],
  ["page,op\n1,R\n,W", /line 3.*empty/],
  ["page,op\n1,R\n2,W,3", /line 3.*more cells/],
  ['page,op\n1,"R\n2,W', /never closed/],
  [`${BANNER}I  0401ab70,3\nI  0401ab`, /line 3/],
  [`${BANNER}==7== Parent PID: 6\nI  0401ab70,3\nhello`, /line 4/],
  ["# xinu-mem trace 2\nR 1 01000000", /version 2/],
  [`${OWN_TRACE_HEADER}\n+R 1 01000000`, /line 2.*join/],
  [`${OWN_TRACE_HEADER}\nR 1 01000000\nR 1 0100`, /line 3/],
  ["Dear class,\nplease read this.", /--format names/],
  ["Homework 4, reference string", /line 1.*--format names/],
  ["A R B W", /ambiguous.*--format pages.*--format names/s],
  ["12345678\n23456789", /ambiguous.*--format addresses/s],
  ["0100, 0432, 0101", /ambiguous.*decimal-addresses/s],
  ["0x1 0x2", /ambiguous.*--format pages/s],
  ["address\n8192", /ambiguous.*decimal-addresses/s],
  ["1,024\n2,048", /ambiguous.*thousands/],
  ["1 7\n2 0\n3 1\n4 2\n5 0", /ambiguous.*table/],
  ["when,what\n1,7\n2,0", /ambiguous.*table/],
  ["1,7,R\n2,0,W", /ambiguous.*table/],
  ["2 408ed4\n0 10019d94", /ambiguous.*table/],
  [Buffer.from("28b52ffd0400", "hex"), /zstd/],
  [Buffer.from("fd377a585a00", "hex"), /xz/],
  ["PK\x03\x04\x14\0trace.txt", /zip/],
  ["PK\x03\x04\x14\0xl/workbook.xml", /xlsx/],
  [gzipSync("1 2 3 4").subarray(0, -4), /truncated/],
  [Buffer.concat([gzipSync("1 2 3 4"), Buffer.from("5 6 7")]), /damaged/],
  [oracleRecords([1, 2]).subarray(0, 40), /record 2 has 16 of its 24 bytes/],
  [Buffer.from("\uFEFF1 2 34", "utf16le").subarray(0, -1), /truncated/],
])("refuses input %#", async (input, message) => {
  await expect(read(input)).rejects.toMatchObject({
    name: "UsageError",
    message: expect.stringMatching(message),
  });
});

test.each([0, -4096, 0.5, 2 ** 64, Number.NaN])("refuses a page size of %d", async (pageSize) => {
  await expect(read("0x1000", { pageSize })).rejects.toThrow("whole number of bytes");
});

test("has nothing to say of a clean trace of our own", async () => {
  expect((await read(`${OWN_TRACE_HEADER}\nR 1 01000000\n`)).notes).toEqual([]);
});

test("lists the formats when given an unknown one", async () => {
  await expect(read("1", { format: "pin" })).rejects.toThrow(/no format "pin".*lackey/);
});

test.each([0x00088b1f, 0xfeff, 0xfd2fb528])("takes the time %d for no signature", async (time) => {
  expect((await read(oracleRecords([7, 0], time))).references).toBe("7 0");
});
