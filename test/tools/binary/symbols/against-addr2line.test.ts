import { resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { ElfFile } from "../../../../tools/binary/elf/elf-file.ts";
import { Symbolizer } from "../../../../tools/binary/symbols/symbolizer.ts";
import { installed } from "../../../support/installed.ts";
import { workshop } from "../elf/toolchain.ts";

const { directory, run, build } = workshop();

/** Every instruction of the C functions that objdump finds, without the padding between them. */
function instructions(path) {
  const functions = [...run("nm", ["-S", path]).matchAll(/^(\w{8}) (\w{8}) [tT] (?!sized)/gm)].map((match) =>
    match.slice(1).map((hex) => Number.parseInt(hex, 16)),
  );
  return [...run("objdump", ["-d", "--no-show-raw-insn", path]).matchAll(/^ +(\w+):\t/gm)]
    .map((match) => Number.parseInt(match[1], 16))
    .filter((address) => functions.some(([start, size]) => address >= start && address < start + size));
}

function addr2line(path, addresses) {
  const input = addresses.map((address) => `0x${address.toString(16)}\n`).join("");
  const answers = run("addr2line", ["-a", "-f", "-i", "-e", path], input).split(/^0x\w+\n/m);
  return answers.slice(1).map((answer) =>
    [...answer.matchAll(/^([^.\n]+).*\n(.*):(\d+|\?)/gm)].map(([, name, file, line]) => ({
      function: name,
      file: resolve(directory, file),
      line: Number(line) || undefined,
    })),
  );
}

/** Checks `program` against addr2line's view of `twin`: the same code, loaded `shift` bytes higher. */
function compare(program, twin = program, shift = 0) {
  const symbolizer = new Symbolizer(new ElfFile(program.bytes));
  const addresses = instructions(twin.path);
  const expected = addr2line(twin.path, addresses);
  expect(addresses.length).toBeGreaterThan(100);
  expect(expected.some((frames) => frames.length >= 3)).toBe(true);

  addresses.forEach((address, index) => {
    const frames = symbolizer.frames(address - shift).map((frame) => ({
      function: frame.function,
      file: resolve(frame.directory, frame.file),
      line: frame.line,
    }));
    // The oracle leaves line 0 unresolved. What we put there is tested in symbolizer.test.ts.
    const wanted = expected[index].map((frame) =>
      frame.line ? frame : { function: frame.function, file: expect.any(String), line: expect.any(Number) },
    );
    expect(frames, `at 0x${address.toString(16)}`).toEqual(wanted);
  });
}

for (const [compiler, linker] of [
  ["gcc", "ld"],
  ["clang", "ld.lld"],
]) {
  describe.skipIf(![compiler, linker, "addr2line"].every(installed))(`${compiler} against addr2line`, () => {
    // Binutils 2.40 misses the inlined calls in clang's DWARF 5, so it is shown the same code in DWARF 4.
    const forOracle = (flags) => (compiler === "clang" ? [...flags, "-gdwarf-4"] : flags);
    const variants = ["-O0", "-O2"].flatMap((level) => [2, 3, 4, 5].map((n) => [level, `-gdwarf-${n}`]));

    test.each(variants)("%s %s", (...flags) => {
      const program = build(compiler, flags);
      compare(program, flags.includes("-gdwarf-5") ? build(compiler, forOracle(flags)) : program);
    });

    test.each(["-gdwarf-4", "-gdwarf-5"])(
      "%s with a discarded function that overlaps the code",
      (version) => {
        const flags = ["-O2", version, "-ffunction-sections"];
        const program = build(compiler, flags, { link: ["--gc-sections"] });
        expect(run("nm", [program.path])).not.toContain("unused");
        const high = build(compiler, forOracle(flags), { link: ["--gc-sections", "-Ttext=0x101000"] });
        compare(program, high, 0x100000);
      },
    );

    test("compressed debug sections", () => {
      const link = ["--compress-debug-sections=zlib"];
      compare(build(compiler, ["-O2", "-gdwarf-4"], { link }));
    });
  });
}
