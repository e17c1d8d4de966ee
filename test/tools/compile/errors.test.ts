import { describe, expect, it } from "vitest";
import { UsageError } from "../../../tools/base/usage-error.ts";
import { compile } from "../../../tools/compile/compile.ts";
import { build, COMPILERS, EMPTY_MAIN, enterFolder } from "./workbench.ts";

async function refusal(attempt) {
  const error = await attempt.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UsageError);
  return error.message;
}

it.each([
  [["absent.c"], {}, "cannot read absent.c: there is no such file"],
  [["lab"], {}, "cannot read lab: it is a folder"],
  [["lab/main.cpp"], {}, "must end in .c, .S or .s"],
  [[], {}, "there is no source file"],
  [["main.c"], { optimize: "fast" }, "there is no level -Ofast"],
  [["main.c"], { defines: ["=1"] }, "-D takes NAME or NAME=VALUE"],
  [["main.c"], { cc: "no-such-compiler" }, "cannot find the C compiler 'no-such-compiler'"],
])("refuses %j with %j", async (sources, options, message) => {
  enterFolder({ "main.c": EMPTY_MAIN, "lab/main.cpp": EMPTY_MAIN });
  expect(await refusal(compile(sources, options))).toContain(message);
});

for (const { cc, present } of COMPILERS) {
  describe.runIf(present)(`with ${cc}`, () => {
    const complaint = (files) => refusal(build(files, { cc }));

    it("gives the compiler's errors for every file, under the user's names", async () => {
      const message = await complaint({
        "a.c": "\nint a = missing;",
        "b.c": Buffer.from("\uFEFF\n\nint b = ;", "utf16le"),
      });
      expect(message).toMatch(/^a\.c:2:\d+: error: .*'missing'/m);
      expect(message).toMatch(/^b\.c:3:\d+: error: expected expression/m);
      expect(message).not.toContain("\0");
    });

    it("does not blame a name that gave way", async () => {
      const message = await complaint({ "a.c": "#include <xinu.h>\nchar data[4];\nint a = missing;" });
      expect(message.match(/error: .*/g)).toEqual([expect.stringContaining("missing")]);
    });

    it("passes warnings on", async () => {
      const { warnings } = await build(
        { "a.c": `char *f(void) { char c[4]; return c; }\n${EMPTY_MAIN}` },
        { cc },
      );
      expect(warnings).toMatch(/a\.c:1:\d+: warning: .*local variable/);
    });

    it("says that there is no main", async () => {
      expect(await complaint({ "a.c": "int mian(void) { return 0; }" })).toMatch(
        /^the program has no main[^\n]*$/,
      );
    });

    it("says that a program is too large", async () => {
      const message = await complaint({ "a.c": `char huge[1 << 30];\n${EMPTY_MAIN}` });
      expect(message).toMatch(/^the program is too large[^\n]*$/);
    });

    it("explains each undefined function once, with its line", async () => {
      const calls = ["malloc", "udp_send", "open", "isdigit", "getmme", "getmme"].map(
        (name) => `${name}(1);\n`,
      );
      const message = await complaint({ "my lab/a.c": `int main() {\n${calls.join("")}}` });
      expect(message.split("\n")).toEqual([
        expect.stringMatching(/^my lab\/a\.c:2: 'malloc' is not defined: .*getmem/),
        expect.stringMatching(/^my lab\/a\.c:3: 'udp_send' is not defined: .*network/),
        expect.stringMatching(/^my lab\/a\.c:4: 'open' is not defined: .*files/),
        expect.stringMatching(/^my lab\/a\.c:5: 'isdigit' is not defined: .*<ctype\.h>/),
        expect.stringMatching(/^my lab\/a\.c:6: 'getmme' is not defined: check its spelling/),
      ]);
    });

    it("explains second definitions", async () => {
      const message = await complaint({ "a.c": EMPTY_MAIN, "b.c": `int currpid = 3;\n${EMPTY_MAIN}` });
      expect(message.split("\n").sort()).toEqual([
        expect.stringMatching(/^b\.c:1: 'currpid' is a variable of the kernel/),
        "b.c:2: 'main' is defined twice; the first is at a.c:1",
      ]);
    });
  });
}
