import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ElfFile } from "../../../../tools/binary/elf/elf-file.ts";
import { DebugSections } from "../../../../tools/binary/symbols/dwarf/debug-sections.ts";
import { Symbolizer } from "../../../../tools/binary/symbols/symbolizer.ts";
import { installed } from "../../../support/installed.ts";
import { mutationsOf } from "../elf/mutations.ts";
import { workshop } from "../elf/toolchain.ts";

const { build } = workshop();

describe.skipIf(!["gcc", "clang", "ld.lld"].every(installed))("damaged debug information", () => {
  test.each([
    ["gcc", "-gdwarf-4"],
    ["gcc", "-gdwarf-5"],
    ["clang", "-gdwarf-5"],
  ])("from %s %s still names a function at each address", (compiler, version) => {
    const { bytes } = build(compiler, ["-O2", version, "-ffunction-sections"], { link: ["--gc-sections"] });
    const sound = new ElfFile(bytes);
    const addresses = sound.symbols
      .filter(({ kind }) => kind === "function")
      .flatMap(({ address, size }) => [0, 1, 2, 3].map((quarter) => address + ((quarter * size) >> 2)));
    let degraded = 0;

    for (const { data } of sound.sections.filter(({ name }) => /^\.debug_(?!loc|frame|aranges)/.test(name))) {
      const mutations = mutationsOf(bytes, data.byteOffset, data.byteOffset + data.length);
      const property = fc.property(mutations, (mutated) => {
        const symbolizer = new Symbolizer(new ElfFile(mutated));
        const outermost = addresses.map((address) => symbolizer.frames(address).at(-1));
        if (outermost.some((frame) => frame.function === "main" && !frame.line)) degraded++;
        return outermost.every((frame) => frame.function !== undefined);
      });
      fc.assert(property, { seed: 1, numRuns: 200 });
    }
    expect(degraded).toBeGreaterThan(20);
  });

  test("in one unit leaves the other units whole", () => {
    const elf = new ElfFile(build("gcc", ["-g"]).bytes);
    elf.section(".debug_info").fill(0xff, 4, 60);
    const symbolizer = new Symbolizer(elf);
    expect(symbolizer.frames(elf.symbol("checksum").address)).toEqual([{ function: "checksum" }]);
    expect(symbolizer.frames(elf.symbol("main").address)).toMatchObject([{ file: "main.c", line: 34 }]);
  });

  test("a damaged symbol table leaves the debug information usable", () => {
    const { bytes } = build("gcc", ["-g"]);
    const main = new ElfFile(bytes).symbol("main").address;
    const elf = new ElfFile(bytes);
    elf.section(".symtab").fill(0xf0);
    const symbolizer = new Symbolizer(elf);
    expect(symbolizer.functionAt(main)).toBeUndefined();
    expect(symbolizer.frames(main)).toMatchObject([{ function: "main", line: 34 }]);
  });

  test("no more can be read out of the sections than their size allows", () => {
    const sections = new DebugSections(new ElfFile(build("gcc", ["-g"]).bytes));
    const size = sections.reader("info", 0).bytes.length;
    sections.spend(size);
    expect(() => sections.spend(size * size)).toThrow("more than its size allows");
  });
});
