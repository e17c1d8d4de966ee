import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { ElfFile } from "../../../../tools/binary/elf/elf-file.ts";
import { Symbolizer } from "../../../../tools/binary/symbols/symbolizer.ts";
import { installed } from "../../../support/installed.ts";
import { workshop } from "../elf/toolchain.ts";

const { directory, run, build } = workshop();

function open({ bytes }) {
  const elf = new ElfFile(bytes);
  return { elf, symbolizer: new Symbolizer(elf), at: (name) => elf.symbol(name).address };
}

for (const [compiler, linker] of [
  ["gcc", "ld"],
  ["clang", "ld.lld"],
]) {
  describe.skipIf(![compiler, linker].every(installed))(`file names from ${compiler}`, () => {
    test.each(["-gdwarf-4", "-gdwarf-5"])("are as given, with %s", (version) => {
      for (const main of ["main.c", "lib/../main.c", join(directory, "main.c")]) {
        const { symbolizer, at } = open(build(compiler, [version], { main }));
        expect(symbolizer.frames(at("main"))).toEqual([
          { function: "main", file: main, line: 34, directory },
        ]);
        expect(symbolizer.frames(at("complain"))[0].file).toBe("lib/checksum.c");
      }
    });
  });
}

describe.skipIf(!installed("gcc"))("the symbol table", () => {
  test("nothing is read before it is needed", () => {
    const elf = new ElfFile(build("gcc", ["-g"]).bytes);
    const section = vi.spyOn(elf, "section");
    const symbols = vi.spyOn(elf, "symbols", "get");
    const symbolizer = new Symbolizer(elf);
    expect(symbols).not.toHaveBeenCalled();
    expect(symbolizer.functionAt(elf.entry).name).toBe("_start");
    expect(section).not.toHaveBeenCalled();
  });

  test("an assembly routine with no size runs up to the next symbol", () => {
    const { symbolizer, at } = open(build("gcc", ["-g"]));
    expect(symbolizer.functionAt(at("stub") + 2)).toEqual({ name: "stub", address: at("stub"), size: 3 });
    expect(symbolizer.frames(at("stub") + 1)).toEqual([{ function: "stub" }]);
    expect(symbolizer.functionAt(at("inner_label")).name).toBe("sized");
  });

  test("variables are found up to their last byte, and are not functions", () => {
    const { symbolizer, at } = open(build("gcc", []));
    const shared = { name: "shared", address: at("shared"), size: 36 };
    expect(symbolizer.objectAt(shared.address)).toEqual(shared);
    expect(symbolizer.objectAt(shared.address + 35)).toEqual(shared);
    expect(symbolizer.objectAt(shared.address + 36)?.name).not.toBe("shared");
    expect(symbolizer.objectAt(at("main"))).toBeUndefined();
    for (const address of [0, shared.address, at("_end"), 0xffffffff]) {
      expect(symbolizer.functionAt(address)).toBeUndefined();
      expect(symbolizer.frames(address)).toEqual([{}]);
    }
  });

  test("frames give a clone its source name", () => {
    const { elf, symbolizer } = open(build("gcc", ["-O3"]));
    const clone = elf.symbols.find(({ name }) => name.startsWith("scale."));
    expect(symbolizer.frames(clone.address)).toEqual([{ function: "scale" }]);
  });
});

describe.skipIf(!["clang", "ld.lld", "addr2line"].every(installed))("line 0", () => {
  const SOURCE = `volatile int sink;
    static inline __attribute__((always_inline)) void inner(void) {
      sink = 33;
    }
    int main(void) {
      sink = 66;
      sink = 77;
      inner();
      sink = 99;
    }`;

  /** The frames at the store on a line, once that line's rows in the line table are changed to 0. */
  function framesWithout(line) {
    writeFileSync(join(directory, "zero.c"), SOURCE);
    const assembly = run("clang", ["-m32", "-fno-pic", "-gdwarf-4", "-S", "zero.c", "-o", "-"]);
    const row = new RegExp(`\\.loc\\s+1 ${line} .*`, "g");
    writeFileSync(join(directory, "zero.s"), assembly.replace(row, ".loc 1 0\nzero:"));
    const program = build("clang", ["-w"], { main: "zero.s" });
    const { symbolizer, at } = open(program);
    expect(run("addr2line", ["-e", program.path, at("zero").toString(16)])).toMatch(/:[?0]/);
    return symbolizer.frames(at("zero")).map((frame) => `${frame.function} ${frame.file}:${frame.line}`);
  }

  test("becomes the nearest earlier line", () => {
    expect(framesWithout(7)).toEqual(["main zero.c:6"]);
  });

  test("after an inlined call becomes the line of the call, not one inside it", () => {
    expect(framesWithout(9)).toEqual(["main zero.c:8"]);
  });

  test("at the start of an inlined function becomes the line that declares it", () => {
    expect(framesWithout(3)).toEqual(["inner zero.c:2", "main zero.c:8"]);
  });
});
