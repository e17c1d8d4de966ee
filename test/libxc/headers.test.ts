import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { CONSTANTS, KERNEL_VARIABLES, STRUCTS, SYSTEM_CALL_NAMES } from "../../kernel/include/abi.ts";
import { LIBXC_DIRECTORY } from "../../tools/base/libxc-directory.ts";
import { build, bytesOf, COMPILERS, EMPTY_MAIN } from "../tools/compile/workbench.ts";

const HEADERS = readdirSync(join(LIBXC_DIRECTORY, "include"));
const include = (header) => `#include <${header}>\n`;

const KERNEL_FACTS = [
  ...Object.entries(CONSTANTS).map(([name, value]) => `${name} == ${value}`),
  ...Object.entries(STRUCTS).flatMap(([name, { size, fields }]) => [
    `sizeof(struct ${name}) == ${size}`,
    ...Object.entries(fields).map(([field, offset]) => `offsetof(struct ${name}, ${field}) == ${offset}`),
  ]),
  // Unlike a call, taking an address needs a declaration.
  ...[...SYSTEM_CALL_NAMES, ...KERNEL_VARIABLES.map(({ name }) => name)].map(
    (name) => `sizeof &${name} == 4`,
  ),
];

const ISO_FACTS = [
  "CHAR_MIN == -128 && UCHAR_MAX == 255 && SHRT_MIN == -32768 && USHRT_MAX == 65535",
  "INT_MAX == 2147483647 && INT_MIN == -2147483648LL && LONG_MIN == INT_MIN && UINT_MAX == 4294967295LL",
  "INT8_MIN == -128 && INT64_MIN + INT64_MAX == -1 && UINT64_MAX + 1 == 0 && UINT64_C(1) << 40 > 0",
  "sizeof(int64_t) == 8 && sizeof(uintptr_t) == sizeof(char *) && (bool)2 == true",
  "__builtin_types_compatible_p(size_t, typeof(sizeof 0))",
];

for (const { cc, present } of COMPILERS) {
  describe.runIf(present)(`libxc's headers under ${cc}`, () => {
    it("agree with the kernel and with ISO C", async () => {
      const assertions = [...KERNEL_FACTS, ...ISO_FACTS].map(
        (fact) => `_Static_assert(${fact}, "${fact}");\n`,
      );
      const source = HEADERS.map(include).join("") + assertions.join("") + EMPTY_MAIN;
      expect((await build({ "main.c": source }, { cc })).warnings).toBe("");
    });

    it("can each be included alone, and twice", async () => {
      const files = Object.fromEntries(HEADERS.map((header) => [`${header}.c`, include(header).repeat(2)]));
      expect((await build({ ...files, "main.c": EMPTY_MAIN }, { cc })).warnings).toBe("");
    });

    it("put page-table fields on the x86's bits", async () => {
      const source = `#include <xinu.h>
        pt_t entry = { .pt_pres = 1, .pt_dirty = 1, .pt_avail = 5, .pt_base = 0xABCDE };
        pd_t table = { .pd_write = 1, .pd_acc = 1, .pd_fmb = 1, .pd_base = 1 };
        virt_addr_t address = { .pd_offset = 4, .pt_offset = 3, .pg_offset = 0x21 };
        ${EMPTY_MAIN}`;
      const { elf } = await build({ "main.c": source }, { cc });
      const words = ["entry", "table", "address"].map((name) => bytesOf(elf, name).readUInt32LE());
      expect(words).toEqual([0xabcdea41, 0x000010a2, 0x01003021]);
    });
  });
}
