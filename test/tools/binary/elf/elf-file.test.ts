import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { UsageError } from "../../../../tools/base/usage-error.ts";
import {
  ElfFile,
  EM_386,
  EM_X86_64,
  ET_EXEC,
  isElf,
  PT_LOAD,
} from "../../../../tools/binary/elf/elf-file.ts";
import { installed } from "../../../support/installed.ts";
import { mutationsOf } from "./mutations.ts";
import { workshop } from "./toolchain.ts";

const { directory, run, build } = workshop();

test.each([
  ["", "it is empty"],
  ["#!/bin/sh\n", "not an ELF file"],
  ["\x7fELF\x01\x01", "header is truncated"],
  ["\x7fELF\x03\x01".padEnd(64, "\0"), "class 3"],
  ["\x7fELF\x01\x02".padEnd(64, "\0"), "not little-endian"],
])("%j is refused: %s", (text, cause) => {
  const bytes = Buffer.from(text);
  expect(isElf(bytes)).toBe(text.includes("ELF"));
  expect(() => new ElfFile(bytes)).toThrow(UsageError);
  expect(() => new ElfFile(bytes)).toThrow(cause);
});

describe.skipIf(!["gcc", "readelf"].every(installed)).each([32, 64])("ELF%i", (bits) => {
  let path: string;
  let bytes: Uint8Array;
  beforeAll(() => {
    path = build("gcc", []).path;
    if (bits === 64) {
      const sources = ["stub.s", "main.c", "lib/checksum.c"];
      run("gcc", [
        "-m64",
        "-fpie",
        "-nostdlib",
        "-static",
        "-Wl,-Ttext-segment=0x500000000",
        ...sources,
        "-o",
        path,
      ]);
    }
    bytes = new Uint8Array(readFileSync(path));
  });

  test("the header and segments agree with readelf", () => {
    const elf = new ElfFile(bytes);
    const listing = run("readelf", ["-lW", path]);
    expect(elf).toMatchObject({
      is64: bits === 64,
      type: ET_EXEC,
      machine: bits === 64 ? EM_X86_64 : EM_386,
      entry: Number(listing.match(/Entry point (\w+)/)[1]),
    });
    const expected = [...listing.matchAll(/LOAD +(\w+) (\w+) (\w+) (\w+) (\w+) (.)(.)(.)/g)].map((match) => {
      const [offset, virtualAddress, physicalAddress, fileSize, memorySize] = match.slice(1, 6).map(Number);
      const flags = match.slice(6).reduce((sum, letter) => sum * 2 + Number(letter !== " "), 0);
      const data = bytes.subarray(offset, offset + fileSize);
      return { type: PT_LOAD, flags, virtualAddress, physicalAddress, memorySize, data };
    });
    expect(expected.length).toBeGreaterThan(1);
    expect(elf.segments.filter(({ type }) => type === PT_LOAD)).toEqual(expected);
  });

  test("symbols agree with readelf", () => {
    const elf = new ElfFile(bytes);
    const rows = run("readelf", ["-sW", path]).matchAll(
      /: (\w+) +(\d+) (FUNC|OBJECT|NOTYPE) +(\w+) +\w+ +(?:\d+|ABS) (.+)/g,
    );
    const expected = [...rows].map(([, address, size, type, binding, name]) => ({
      name,
      address: Number.parseInt(address, 16),
      size: Number(size),
      kind: { FUNC: "function", OBJECT: "object", NOTYPE: "other" }[type],
      global: binding !== "LOCAL",
      weak: binding === "WEAK",
    }));
    expect(elf.symbols).toEqual(expected);
    expect(elf.symbol("scale")).toMatchObject({ kind: "function", global: false });
    expect(elf.symbol("absent")).toBeUndefined();
  });

  test("a section agrees with objcopy", () => {
    run("objcopy", ["-O", "binary", "-j", ".text", path, "text.bin"]);
    const elf = new ElfFile(bytes);
    expect(elf.section(".text")).toEqual(new Uint8Array(readFileSync(join(directory, "text.bin"))));
    expect(elf.section(".absent")).toBeUndefined();
  });

  test("a file cut short is called truncated", () => {
    for (let length = 4; length < bytes.length; length += 37) {
      expect(() => new ElfFile(bytes.subarray(0, length))).toThrow("truncated");
    }
  });

  test("a mutated file is read or refused, and nothing else", () => {
    const symbolTable = new ElfFile(bytes).section(".symtab").byteOffset;
    const mutations = fc.oneof(mutationsOf(bytes, 0, 256), mutationsOf(bytes, symbolTable, bytes.length));
    const outcomes = fc.sample(mutations, { seed: 1, numRuns: 1500 }).map((mutated) => {
      try {
        const elf = new ElfFile(mutated);
        elf.symbol("main");
        for (const { name } of elf.sections) elf.section(name);
        return "read";
      } catch (error) {
        return error instanceof UsageError ? "refused" : error;
      }
    });
    expect(new Set(outcomes)).toEqual(new Set(["read", "refused"]));
  });
});
