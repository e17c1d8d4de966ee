import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runFiles } from "xinu-mem";
import { ROOT } from "../../../support/command.ts";
import { installed } from "../../../support/installed.ts";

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
      const [unix] = (await runFiles([file], { unix: true })).findings;
      // With --unix a process's stack is in its own address space.
      const [there, here] = [unix.message, message].map((text) =>
        text.replace(/0x(40f|003)\w+/, "the stack"),
      );
      expect([unix.kind, unix.line, there]).toEqual([kind, line, here]);
    }
  });
});
