import { existsSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { UsageError } from "../../../../tools/base/usage-error.ts";
import { openDump } from "../../../../tools/dump/open.ts";
import { mutationsOf } from "../../binary/elf/mutations.ts";
import { VERSION_1 } from "../core/core-files.ts";
import { kernel, MIB, qemuCore, sample, scratch, shapeOf, USUAL, unzipped } from "./guests.ts";

const { open, save, directory } = scratch();
const { ram, at, listing } = kernel();
const core = qemuCore(ram);
const names = (dump, pid) => dump.backtrace(pid).map((frame) => frame.function);

describe("the samples from real Xinu", () => {
  it.each([
    ["healthy", "core", "qemu"],
    ["corrupt", "raw", "raw"],
  ])("reads %s.%s.gz as Xinu printed it", async (name, kind, format) => {
    const dump = await openDump(sample(`${name}.${kind}.gz`), { symbols: sample(`${name}.nm`) });
    expect([dump.format, dump.ram.size, dump.assumptions, dump.cr3]).toEqual([
      format,
      16 * MIB,
      [],
      undefined,
    ]);
    expect(shapeOf(dump)).toMatchObject({ NPROC: 100, NSEM: 100, NBPOOLS: 20, bpentry: 8, fields: USUAL });
    const printed = readFileSync(sample(`${name}.txt`), "utf8");
    expect(dump.ram.u32(dump.layout.variables.memlist.address)).toBe(Number(/free (\w+)/.exec(printed)[1]));
    // resched, wait, getbuf and starved, of which the listing names none.
    expect(names(dump, 3)).toEqual(Array(4).fill(expect.stringMatching(/^0x001/)));
  });

  it("takes the running process's place from the core's registers", async () => {
    const dump = await open(unzipped("healthy.core.gz"), readFileSync(sample("healthy.nm")));
    expect(names(dump, 2)).toEqual(["0x00118764"]);
  });
});

describe("QEMU's cores", () => {
  it.each([true, false])("reads RAM, registers and CR3 (ELF64: %s)", async (is64) => {
    const cpu = { 136: 0x100210, 64: 2 * MIB - 8192 - 104, 392: 0x80000011, 416: 0x150018 };
    const segments = [
      [0, 0xa0000],
      [0xc0000, 2 * MIB - 0xc0000],
      [0xfd000000, 4096],
      [0x100000, 4096],
    ];
    const dump = await open(qemuCore(ram, { is64, cpu, segments }), listing());
    expect(ram.equals(dump.ram.bytes)).toBe(true);
    expect([dump.cr3, dump.assumptions, names(dump, 1)]).toEqual([0x150000, [], ["wait", "worker"]]);
  });

  it("takes the format of the tables from CR4", async () => {
    const cpu = { 392: 0x80000011, 416: 0x150038, 424: 0x20 };
    const dump = await open(qemuCore(ram, { is64: true, cpu, segments: [[0, 2 * MIB]] }), listing());
    expect([dump.tableFormat.name, dump.cr3]).toEqual(["pae", 0x150020]);
  });

  it("says when memory is left out", async () => {
    const dump = await open(
      qemuCore(ram, {
        segments: [
          [0, 0x120000],
          [0x130000, 0xd0000],
        ],
      }),
      listing(),
    );
    expect(dump.assumptions).toEqual([expect.stringContaining("0x00120000")]);
  });
});

it("knows our own core, which needs no symbols", async () => {
  const file = sample("../core/version-1.core.gz");
  expect(await openDump(file)).toMatchObject({ format: "xinu-mem", assumptions: [] });
  const { assumptions } = await openDump(file, { symbols: sample("healthy.nm") });
  expect(assumptions).toEqual([expect.stringContaining("not used")]);
});

it("follows each kind of stack", async () => {
  const dump = await open(ram, listing());
  expect([1, 2, 3, 4, 5, -1, 99].map((pid) => names(dump, pid))).toEqual([
    [],
    ["resched", "worker"],
    ["worker"],
    ["resched", "clkdisp", "worker"],
    [],
    [],
    [],
  ]);
});

describe("files that cannot be read", () => {
  const edited = (bytes, offset, value) => Buffer.from(bytes).fill(value, offset, offset + 1);
  const zipped = gzipSync(core);
  it.each([
    ["it is empty", ""],
    ["it is empty", gzipSync("")],
    ["it is text", "free 0x00142068 160\r\n"],
    ["zip archive", "PK\x03\x04"],
    ["kdump-compressed", "KDUMP   \x06"],
    ["kdump-compressed", "makedumpfile\0"],
    ["gzipped twice", gzipSync(zipped)],
    ["it is a program", edited(core, 16, 2)],
    ["64-bit mode", edited(core, 18, 62)],
    ["not for x86", edited(core, 18, 40)],
    ["Linux program's", qemuCore(ram, { owner: "CORE" })],
    ["Linux program's", qemuCore(ram, { owner: "CORE", is64: false })],
    ["truncated", core.subarray(0, 30)],
    ["truncated", core.subarray(0, 1100)],
    ["truncated", core.subarray(0, -1)],
    ["truncated", zipped.subarray(0, -20)],
    ["truncated", ram.subarray(0, 4096)],
    ["heap runs to 0x001fffff", ram.subarray(0, 0x180000)],
    ["gzip data is damaged", edited(zipped, zipped.length - 6, ~zipped.at(-6))],
    ["only zeros", gzipSync(Buffer.alloc(32 * MIB))],
    ["no running Xinu", Buffer.alloc(2 * MIB, 0x90)],
    ["far beyond", gzipSync(Buffer.concat([core, Buffer.alloc(16 * MIB)]))],
    ["far beyond", gzipSync(Buffer.concat([VERSION_1, Buffer.alloc(16 * MIB)]))],
    // The cut at its end would be the complaint, if it were read so far.
    ["no running Xinu", gzipSync(Buffer.alloc(32 * MIB, 0x90)).subarray(0, -20)],
    ["3.5 GiB", qemuCore(ram, { segments: [[0, 5000 * MIB]] })],
    ["no memory at 1 MiB", qemuCore(ram, { segments: [[0x180000, 4096]] })],
    ["starts at address 0x00010000", ram.subarray(0x10000)],
  ])("%s (%#)", async (cause, contents) => {
    await expect(open(contents, listing())).rejects.toThrow(new RegExp(`guest.dump: .*${cause}`));
  });

  it("refuses a core by the size that its headers claim, without reading on", async () => {
    const claiming = (bytes, sizeField) => {
      const padded = Buffer.concat([bytes, Buffer.alloc(32 * MIB)]);
      padded.writeUInt32LE(4000 * MIB, sizeField);
      // The cut at its end would be the complaint, if it were read so far.
      return gzipSync(padded).subarray(0, -20);
    };
    // These are the sizes of a segment of RAM in ours, and of the notes in QEMU's.
    await expect(open(claiming(VERSION_1, 52 + 32 + 16), listing())).rejects.toThrow(
      /headers describe.*1024 MiB/,
    );
    await expect(open(claiming(core, 64 + 32), listing())).rejects.toThrow("3.5 GiB");
  });

  it.skipIf(!existsSync("/dev/urandom"))("refuses an endless stream by its start", async () => {
    await expect(openDump("/dev/urandom", { symbols: sample("healthy.nm") })).rejects.toThrow(
      // Once in thousands of times, noise starts with the signature of another kind of file.
      /no running Xinu|it is (text|a Windows program)|gzip data/,
    );
  });

  it("names a missing file, a folder and the missing flag", async () => {
    await expect(openDump(`${directory}/none`)).rejects.toThrow("none: there is no such file");
    await expect(openDump(directory)).rejects.toThrow("it is a folder");
    await expect(openDump(save("a.raw", ram))).rejects.toThrow("give --symbols");
  });
});

describe("seeded mutations open or end in a UsageError", () => {
  const changed = kernel({ procent: 64 });
  const text = new TextEncoder().encode(listing());
  const zipped = new Uint8Array(gzipSync(core));
  it.each([
    ["headers", mutationsOf(new Uint8Array(core), 0, 180), (bytes) => open(bytes, listing())],
    ["notes", mutationsOf(new Uint8Array(core), 1024, 1200), (bytes) => open(bytes, listing())],
    ["gzip data", mutationsOf(zipped, 0, zipped.length), (bytes) => open(bytes, listing())],
    [
      "tables",
      mutationsOf(new Uint8Array(ram), at.buftab, at.proctab + 300),
      (bytes) => open(bytes, listing()),
    ],
    [
      "changed tables",
      mutationsOf(new Uint8Array(changed.ram), at.buftab, at.end),
      (bytes) => open(bytes, changed.listing(false)),
    ],
    ["listings", mutationsOf(text, 0, text.length), (bytes) => open(ram, bytes)],
  ])("of %s", { timeout: 120_000 }, async (_, mutations, read) => {
    const property = fc.asyncProperty(mutations, async (bytes) => {
      const dump = await read(bytes).catch((error) => {
        expect(error).toBeInstanceOf(UsageError);
      });
      for (let pid = 0; dump && pid < 5; pid++) expect(dump.backtrace(pid).length).toBeLessThanOrEqual(32);
    });
    await fc.assert(property, { seed: 4, numRuns: Number(process.env.FUZZ_RUNS ?? 40), endOnFailure: true });
  });
});
