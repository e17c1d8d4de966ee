import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runFiles } from "xinu-mem";
import { ROOT, runC } from "../../support/command.ts";
import { installed } from "../../support/installed.ts";

const BUGS = join(ROOT, "test/programs/bugs");

describe.each(["gcc", "clang"])("with %s", (cc) => {
  test.skipIf(!installed(cc)).each(readdirSync(BUGS))("%s is reported at its marked line", async (name) => {
    const file = join(BUGS, name);
    const lines = readFileSync(file, "utf8").split("\n");
    const index = lines.findIndex((line) => line.includes("BUG: "));
    const [checked, unchecked] = [
      await runFiles([file], { cc }),
      await runFiles([file], { cc, check: false }),
    ];
    expect(checked.findings[0]).toMatchObject({
      kind: /BUG: ([a-z-]+)/.exec(lines[index])[1],
      file,
      line: index + 1,
    });
    expect([checked.output, { ...checked.stats, stacks: [] }]).toEqual([unchecked.output, unchecked.stats]);
    if (cc === "gcc") {
      const { kind, line, message } = checked.findings[0];
      expect((await runFiles([file], { unix: true })).findings[0]).toMatchObject({ kind, line, message });
    }
  });
});

const manual = readFileSync(join(ROOT, "docs/checker.md"), "utf8");
const examples = [...manual.matchAll(/^### (\S+)$.*?```c\n(.*?)\n```/gms)].map(([, kind, code]) => [
  kind,
  code,
]);

test("the manual has an example of each of the eleven kinds", () => {
  expect(new Set(examples.map(([kind]) => kind)).size).toBe(11);
});

test.skipIf(!installed("gcc")).each(examples)(
  "the manual's %s is reported at its last line",
  async (kind, code) => {
    const source = code.startsWith("process")
      ? `${code}\nint main() { resume(create(worker, 1024, 30, "worker", 0)); }`
      : `int main() { ${code}\n}`;
    expect((await runC(source)).findings[0]).toMatchObject({ kind, line: code.split("\n").length });
  },
);
