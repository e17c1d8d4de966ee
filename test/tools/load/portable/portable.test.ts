import { describe, expect, test } from "vitest";
import { unportableFormats } from "../../../../tools/load/portable/formats.ts";
import { folderWith, xinuMem } from "../../../support/command.ts";
import { installed } from "../../../support/installed.ts";

const run = (lines, ...flags) =>
  xinuMem(folderWith({ "main.c": `#include <xinu.h>\n${lines}\n` }), [
    "run",
    "main.c",
    "--portable",
    ...flags,
  ]);

describe.skipIf(!installed("gcc"))("--portable", () => {
  test.each([
    ["int main() { vgetmem(8); }", /main\.c:2: error: stock Xinu has no vgetmem/],
    ["int main() { void *f = memdump; return f != 0; }", /main\.c:2: error: stock Xinu has no memdump/],
    ["uint64 a, b = 1;\nint main() { return a / b; }", /main\.c:3: error: .*__udivdi3/],
    ["int main() { return buftab[0].bpsize; }", /bpsize.*note: with --portable/s],
    ["int main() { return GCA; }", /GCA.*note: with --portable/s],
    ["#include <stdint.h>\nint main() {}", /real Xinu has no stdint\.h/],
    ["#include <stddef.h>\nsize_t n; int main() {}", /size_t/],
  ])("refuses %j", (lines, message) => {
    expect(run(lines)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
  });

  test("accepts a program's own use of those names, and code that is compiled out", () => {
    const lines =
      "int GCA, bpsize; int memmove(void) { return 0; }\nint main() { memmove();\n#if 0\nvgetmem(8);\n#endif\n}";
    expect(run(lines)).toMatchObject({ status: 0, stderr: "" });
  });

  test("holds a course's program to what that course has", () => {
    expect(run("int main() { srpolicy(GCA); return get_faults(); }", "--course", "cs503").status).toBe(0);
    expect(run("int main() { return get_faults(); }", "--course", "ece565").stderr).toMatch(
      /ece565 has no get_faults/,
    );
  });

  test("does not blame itself for an ordinary error, and only warns of a format", () => {
    expect(run("int main() { return missing; }").stderr).not.toContain("--portable");
    expect(run('int main() { kprintf("%ld", 1); }')).toMatchObject({
      status: 0,
      stderr: "main.c:2: warning: Xinu's kprintf has no %ld; write %d, since all are 32 bits\n",
    });
  });
});

test.each([
  ['kprintf("%5d %-8s %08X %.3s %*d %b %f 100%%", "%p");', []],
  ['/* printf("%p") */ puts("%p"); // printf("%p")', []],
  ['printf("%f" " %lu", x);', ["%f", "%lu"]],
  ['sprintf(to(a, b), "%+d %p %llx");', ["%+d", "%p", "%llx"]],
  ['sync_printf("%f %i");', ["%i"]],
])("the conversions that Xinu lacks in %s", (source, conversions) => {
  expect(unportableFormats("a.c", source, false).map((line) => /has no ([^;]+)/.exec(line)[1])).toEqual(
    conversions,
  );
});
