import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ElfFile } from "../../../tools/binary/elf/elf-file.ts";
import { Symbolizer } from "../../../tools/binary/symbols/symbolizer.ts";
import { compile } from "../../../tools/compile/compile.ts";
import { build, bytesOf, COMPILERS, EMPTY_MAIN, enterFolder } from "./workbench.ts";

const LOOSE = `#include <xinu.h>
int shared;
static count = 1;
inline int twice(n) { return 2 * n; }
void nothing() { return 0; }
int something(void) { return; }
main(argc, argv) char **argv; {
  int *block = getmem(8), address = block;
  void (*action)(char *) = twice;
  for (int i = 0; i < 3; i++) block = twice(rand()) + strcmp("a", "b");
  return create(nothing, 1024, 20, "any function", 0) + later(1.5);
}
`;

const OWN_NAMES = `#include <xinu.h>
char data[] = "mine";
static char *text = "mine too";
int end;
int bss(void) { return (int)&etext + text[0]; }
typedef struct { int bits; } pt_t;
enum { FIFO, GCA };
void *vgetmem(int size, int flags) { return 0; }
typedef int bool, size_t;
int abs(int a, int b), rand, min, pause, isdigit, strcpy;
void main(void) {}
`;

const SAVED_AS = {
  "UTF-8 with a mark": (text) => `\uFEFF${text}`,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "Latin-1": (text) => Buffer.from(text, "latin1"),
  "UTF-16": (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  "big-endian UTF-16 with no mark": (text) => Buffer.from(text, "utf16le").swap16(),
};

const placeOfMain = (elf) => new Symbolizer(elf).frames(elf.entry)[0];

for (const { cc, present } of COMPILERS) {
  describe.runIf(present)(`sources given to ${cc}`, () => {
    it("may be the loose C of gcc 4.8", async () => {
      const { elf } = await build(
        { "a.c": LOOSE, "b.c": "int shared; later() { return twice(2); }" },
        { cc },
      );
      expect(elf.symbols.filter(({ name }) => name === "shared" || name === "twice")).toHaveLength(2);
    });

    it("may have their own meaning for names that are ours but not reserved", async () => {
      const { elf, warnings } = await build({ "main.c": OWN_NAMES }, { cc });
      expect(warnings).toBe("");
      expect(bytesOf(elf, "data").toString()).toBe("mine\0");
      expect(elf.symbol("end")).toMatchObject({ kind: "object", size: 4 });
      expect(elf.symbol("end").address).toBeLessThan(elf.symbol("__xinu_end").address);
      expect(new Symbolizer(elf).frames(elf.symbol("vgetmem").address)[0].file).toBe("main.c");
    });

    it("may be assembly, and take -D and -I", async () => {
      const files = {
        "main.c":
          "#include <memory.h>\nint value = FROM_FLAG + FROM_HEADER; int main() { return one() + two(); }",
        "@my headers/memory.h": "#define FROM_HEADER 2\n",
        "one.S": ".globl one\none: movl $FROM_FLAG, %eax; ret\n",
        "two.s": "\uFEFF.globl two\r\ntwo: ret\r\n",
      };
      const { elf } = await build(files, { cc, defines: ["FROM_FLAG=40"], includes: ["@my headers"] });
      expect(bytesOf(elf, "value").readInt32LE()).toBe(42);
    });

    it.each(Object.keys(SAVED_AS))("may be saved as %s, headers too", async (form) => {
      const files = {
        "src/main.c": SAVED_AS[form](`/* café */\n#include "../word.h"\nchar word[] = WORD;\n${EMPTY_MAIN}`),
        "word.h": SAVED_AS[form]('/* thé */\n#define WORD \\\n "tea"\n'),
      };
      const { elf, warnings } = await build(files, { cc });
      expect([bytesOf(elf, "word").toString(), warnings]).toEqual(["tea\0", ""]);
      expect(placeOfMain(elf)).toMatchObject({ file: "src/main.c", line: 4 });
    });

    it.each(["my lab é/a b.c", "MAIN.C", "-o.c", "@flags.c", "lab/@flags.c", "$(x);'y'.c"])(
      "may be named %s",
      async (name) => {
        enterFolder({ [name]: EMPTY_MAIN, "flags.c": "--no-such-flag" });
        const { elf } = await compile([name], { cc });
        expect(placeOfMain(new ElfFile(elf)).file).toBe(name);
      },
    );

    it("keep an absolute name", async () => {
      const name = join(enterFolder({ "main.c": EMPTY_MAIN }), "main.c");
      const { elf } = await compile([name], { cc });
      expect(placeOfMain(new ElfFile(elf)).file).toBe(name);
    });
  });
}
