import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { read } from "./read.ts";

// Users keep such files, so this one is never made again. Two processes each wrote to the first page of a heap,
// read a word that lies across the next two, and read the first again.
const VERSION_1 = readFileSync(new URL("../samples/version-1.trace", import.meta.url));

test("a stored trace of version 1 keeps its spaces, writes and joins", async () => {
  expect(await read(VERSION_1)).toMatchObject({
    format: "xinu-mem",
    pageSize: 4096,
    notes: [],
    references: "1:0x1000* 1:0x1001 +1:0x1002 2:0x1000* 1:0x1000 2:0x1001 +2:0x1002 2:0x1000",
  });
});
