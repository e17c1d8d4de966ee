import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, xinuMem } from "../../support/command.ts";

const experiment = (args: string, cwd = folderWith()): ReturnType<typeof xinuMem> =>
  xinuMem(cwd, ["experiment", ...args.split(" ").filter(Boolean)]);

test("with no name, it lists each experiment with its size", () => {
  const { stdout, status } = experiment("");
  const names = [...stdout.matchAll(/^(\w+) +--[\w-]+ \d+ .*\?$/gm)].map(([, name]) => name);
  expect([status, names]).toEqual([0, ["fork", "thrashing", "scan", "daemon", "greedy", "tlb", "pools"]]);
});

test("it prints the question, the set-up, a table with bars, and the result", () => {
  const [question, setup, table, result] = experiment("fork --pages 8").stdout.split("\n\n");
  expect(question).toMatch(/^What does fork cost/);
  expect(setup).toContain("with 8 pages");
  expect(table).toMatch(/^on write +8 +8 .* #{24}$/m);
  expect(result).toContain("an eager fork copies 8 pages");
});

test("JSON and CSV have the same figures, and a chart has a line for each series", () => {
  const folder = folderWith();
  const json = JSON.parse(experiment("pools --leak 32 --json --chart out.svg", folder).stdout);
  expect(json).toMatchObject({ name: "pools", leak: 32, result: expect.stringContaining("100 from a pool") });
  const lines = [Object.keys(json.rows[0]), ...json.rows.map(Object.values)];
  expect(experiment("pools --leak 32 --csv").stdout).toBe(`${lines.join("\n")}\n`);
  expect(readFileSync(join(folder, "out.svg"), "utf8").match(/<polyline/g)).toHaveLength(2);
});

test("figures that have names across are drawn as bars", () => {
  const folder = folderWith();
  experiment("greedy --chart out.svg", folder);
  const svg = readFileSync(join(folder, "out.svg"), "utf8");
  const heights = [...svg.matchAll(/d="M[\d.]+ (\d+)V([\d.]+)"/g)].map(
    ([, foot, top]) => Number(foot) - Number(top),
  );
  expect(heights.map(Math.sign)).toEqual([1, 0, 0]);
  expect(svg).toContain(">pff</text>");
});

test.each([
  ["frok", "there is no experiment frok; choose from fork, thrashing"],
  ["--json", "--json needs the name of an experiment"],
  ["fork --frames 64", "the experiment fork takes --pages, not --frames"],
  ["scan --frames 2", "--frames must be a whole number from 16 to 128, not 2"],
  ["pools --leak 1.5", "--leak must be a whole number"],
  ["tlb --tlb-entries 48", "--tlb-entries must be a power of two, not 48"],
  ["fork --chart out.png", "ends in .svg"],
  ["fork --chart missing/out.svg", "there is no folder missing"],
])("experiment %s is refused", (args, message) => {
  expect(experiment(args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});
