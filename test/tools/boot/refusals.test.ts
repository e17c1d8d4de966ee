import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, xinuMem } from "../../support/command.ts";
import { installed } from "../../support/installed.ts";
import { kernelWith } from "./support.ts";

const MAIN = "process main(void) { return OK; }";

function expectRefusal(folder, args, reason) {
  const { status, stdout, stderr } = xinuMem(folder, args);
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(reason)]);
  expect(stderr).toContain(args[1]);
}

test.each([
  ["notes.elf", "some text", /not an ELF file/],
  ["empty.elf", "", /is empty/],
  ["main.c", MAIN, /xinu-mem run/],
])("boot refuses %s", (name, contents, reason) => {
  expectRefusal(folderWith({ [name]: contents }), ["boot", name], reason);
});

describe.skipIf(!installed("gcc"))("boot refuses", () => {
  test.each([
    ["64-bit code", "-m64", /64-bit/],
    ["an object file", "-m32 -c", /object file/],
    ["a program with no multiboot header", "-m32 -Wl,-Ttext=0x100000", /multiboot header/i],
  ])("%s", (_, flags, reason) => {
    const folder = folderWith({ "start.c": "void _start(void) { for (;;); }" });
    const args = `${flags} -nostdlib -static -no-pie start.c -o other.elf`.split(" ");
    execFileSync("gcc", args, { cwd: folder });
    expectRefusal(folder, ["boot", "other.elf"], reason);
  });

  test("a program that --keep-elf wrote, and points to run", () => {
    const folder = folderWith({ "main.c": `#include <xinu.h>\n${MAIN}` });
    xinuMem(folder, ["run", "main.c", "--keep-elf", "main.elf"]);
    expectRefusal(folder, ["boot", "main.elf"], /xinu-mem run/);
  });

  test("a kernel that was cut short", () => {
    const bytes = readFileSync(join(kernelWith(MAIN), "xinu.elf")).subarray(0, 5000);
    expectRefusal(folderWith({ "half.elf": bytes }), ["boot", "half.elf"], /^error: cannot boot [^\n]*\n$/);
  });

  test("and run refuses a kernel, and points to boot", () => {
    expectRefusal(kernelWith(MAIN), ["run", "xinu.elf"], /xinu-mem boot/);
  });
});

describe.skipIf(!installed("gcc"))("debug sections that are compressed", () => {
  const bootCompressed = (method) => {
    const folder = kernelWith("process main(void) { getmem(8)[8] = 1; }");
    execFileSync("objcopy", [`--compress-debug-sections=${method}`, "xinu.elf"], { cwd: folder });
    return xinuMem(folder, ["boot", "xinu.elf"]).stderr;
  };

  test.each(["zlib", "zlib-gnu"])("with %s still give lines", (method) => {
    expect(bootCompressed(method)).toContain("main.c:1 in main");
  });

  test("with zstd draw a note that says what to do", () => {
    expect(bootCompressed("zstd")).toMatch(
      /^note: the debug information is compressed.*--decompress-debug-sections/m,
    );
  });
});
