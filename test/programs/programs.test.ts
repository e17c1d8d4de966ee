// The .out files of conformance/, recorded/ and stock/ are what real Xinu printed, given any .in file. Those of
// paging/ are worked out from the rules.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { runFiles } from "xinu-mem";
import { ROOT } from "../support/command.ts";
import { installed } from "../support/installed.ts";

const programs = readdirSync(join(ROOT, "test/programs"), { recursive: true })
  .filter((name) => name.endsWith(".out"))
  .map((name) => name.slice(0, -".out".length));

describe.each([
  ["gcc", "0"],
  ["gcc", "2"],
  ["clang", "0"],
  ["clang", "2"],
])("%s -O%s", (cc, optimize) => {
  test.skipIf(!installed(cc)).each(programs)("%s", async (program) => {
    const stem = join(ROOT, "test/programs", program);
    const args = existsSync(`${stem}.args`) ? readFileSync(`${stem}.args`, "utf8") : "";
    const frames = Number(/--frames (\d+)/.exec(args)?.[1]) || undefined;
    const expected = readFileSync(`${stem}.out`, "utf8");
    const input = existsSync(`${stem}.in`) ? readFileSync(`${stem}.in`, "utf8") : "";
    const ending = basename(stem).startsWith("idle-") ? "idle" : "completed";

    const { output, outcome, findings } = await runFiles([`${stem}.c`], { cc, optimize, frames, input });
    expect(output).toBe(expected);
    expect(outcome).toBe(expected.includes("\npanic: ") ? "panic" : ending);
    const cleanList = join(dirname(stem), "clean.txt");
    if (existsSync(cleanList) && readFileSync(cleanList, "utf8").split("\n").includes(basename(stem)))
      expect(findings.filter(({ kind }) => kind !== "leak")).toEqual([]);
  });
});
