import { beforeAll, describe, expect, it } from "vitest";
import { KERNEL_VARIABLES, SYSTEM_CALL_NAMES } from "../../../kernel/include/abi.ts";
import { type ElfFile, PF_W, PT_LOAD } from "../../../tools/binary/elf/elf-file.ts";
import { Symbolizer } from "../../../tools/binary/symbols/symbolizer.ts";
import { build, bytesOf, COMPILERS } from "./workbench.ts";

const PROGRAM = `#include <xinu.h>
struct memblk memlist;
struct procent proctab[NPROC];
int counter = 7, zeroes[2000];
const char greeting[] = "hello";
void *seen[] = { &memlist, proctab, &end };
int leaf(int n) { return n + counter; }
int tail(int n) { return getprio(n); }
process main(void) { return tail(leaf(1)); }
`;

for (const { cc, present } of COMPILERS) {
  describe.runIf(present)(`a program linked by ${cc}`, () => {
    let elf: ElfFile;
    const at = (name) => elf.symbol(name).address;
    beforeAll(async () => {
      ({ elf } = await build({ "main.c": PROGRAM }, { cc, optimize: "2" }));
    });

    it("has code at 1 MiB, then data and bss on pages of their own", () => {
      const order = "text greeting etext data counter edata bss zeroes ebss end".split(" ").map(at);
      expect(order).toEqual(order.toSorted((a, b) => a - b));
      expect(at("text")).toBe(0x100000);
      expect([at("data") % 4096, at("bss") % 4096, at("end") % 4096]).toEqual([0, 0, 0]);
      expect([at("__xinu_etext"), at("__xinu_end"), elf.entry]).toEqual([at("etext"), at("end"), at("main")]);
    });

    it("loads nothing over the kernel's variables", () => {
      const loaded = elf.segments.filter(({ type }) => type === PT_LOAD);
      expect(loaded.map(({ virtualAddress, flags }) => [virtualAddress, flags & PF_W])).toEqual([
        [at("text"), 0],
        [at("data"), PF_W],
      ]);
    });

    it("has each kernel variable where the kernel keeps it, even if the program declares it again", () => {
      for (const { name, address, size } of KERNEL_VARIABLES) {
        expect(elf.symbol(name)).toMatchObject({ address, size, kind: "object" });
      }
      const seen = bytesOf(elf, "seen");
      expect([0, 4, 8].map((offset) => seen.readUInt32LE(offset))).toEqual(
        ["memlist", "proctab", "end"].map(at),
      );
    });

    it("makes each system call mov, int and ret", () => {
      for (const [number, name] of SYSTEM_CALL_NAMES.entries()) {
        expect([...bytesOf(elf, name)], name).toEqual([0xb8, number, 0, 0, 0, 0xcd, 0x80, 0xc3]);
      }
    });

    it("starts leaf, tail-calling and library functions with push %ebp; mov %esp, %ebp", () => {
      for (const name of [
        "leaf",
        "tail",
        "memcpy",
        "strlen",
        "qsort",
        "disable",
        "pause",
        "rand",
        "__udivdi3",
      ]) {
        expect([...bytesOf(elf, name).subarray(0, 3)], name).toEqual([0x55, 0x89, 0xe5]);
      }
    });

    it("names every file but the user's under /libxc/", () => {
      const symbolizer = new Symbolizer(elf);
      const functions = elf.symbols.filter(({ kind }) => kind === "function");
      const theirs = functions.filter(
        ({ address }) => !symbolizer.frames(address)[0].file.startsWith("/libxc/"),
      );
      expect(theirs.map(({ name }) => name).sort()).toEqual(["leaf", "main", "tail"]);
      expect(symbolizer.frames(at("memset")).at(-1).file).toBe("/libxc/lib/bytes.c");
    });
  });
}
