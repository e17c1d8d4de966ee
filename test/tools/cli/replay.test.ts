import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, ROOT, xinuMem } from "../../support/command.ts";

const SAMPLES = join(ROOT, "test/tools/replay/samples");
const BELADY = ["--refs", "1 2 3 4 1 2 5 1 2 3 4 5"];
const replay = (...args) => xinuMem(ROOT, ["replay", ...args]);
const json = (...args) => JSON.parse(replay(...args, "--json").stdout);

const cases = JSON.parse(readFileSync(join(SAMPLES, "cases.json"), "utf8"));

test.each(cases)(
  "$file $refs: $policy with $frames frames ($source)",
  ({ file, refs, policy, frames, args = [], source: _, ...counts }) => {
    const input = file ? [join(SAMPLES, file)] : ["--refs", refs];
    expect(json(...input, "--policy", policy, "--frames", `${frames}`, ...args)).toMatchObject([
      { policy, frames, ...counts },
    ]);
  },
);

test("--steps is the grid that one would draw by hand", () => {
  const { stdout } = replay("--refs", "1W 2 3 2 1", "--frames", "2", "--policy", "clock", "--steps");
  const grid = stdout
    .slice(stdout.indexOf("\nreference  ") + 1)
    .split("\n")
    .slice(0, 6);
  expect(grid.map((line) => line.split(/ {2,}/).join("|"))).toEqual([
    "reference|1W|2|3|2|1",
    "frame 0|>1*(1)|>1*(1)|3(1)|3(1)|>3(0)",
    "frame 1|-|2(1)|>2(0)|>2(1)|1(1)",
    "fault|F|F|F|F",
    "victim|1|2",
    "written|1",
  ]);
});

test("a trace can come from standard input, and the conventions stay off stdout in CSV", () => {
  const { stdout, stderr } = xinuMem(ROOT, ["replay", "--frames", "1-3:2", "--policy", "LRU", "--csv"], {
    input: "A\nB\nA\n",
  });
  expect(stdout).toBe("policy,frames,references,faults,writebacks,optimal\nlru,1,3,3,0,3\nlru,3,3,2,0,2\n");
  expect(stderr).toMatch(/3 references.*frames start empty/s);
});

test("how a trace was read, and any doubt about it, go to stderr", () => {
  const args = ["replay", "--frames", "2", "--policy", "lru"];
  const input = "3\n1 7\n2 7\n1 7\n2 7\n";
  const doubted = xinuMem(ROOT, args, { input });
  expect(doubted.stdout).toMatch(/^Input: 9 references/);
  expect(doubted.stdout).not.toMatch(/Read as|warning/);
  expect(doubted.stderr).toContain("give --skip-lines 1 --columns pid,page\n");
  expect(xinuMem(ROOT, [...args, "--skip-lines", "1", "--columns", "pid,page"], { input }).stderr).toBe(
    "Read as rows of pid,page, with decimal page numbers.\nIts pages: 1:7, 2:7, 1:7, 2:7\n",
  );
});

test("the working set is the distinct pages in the window", () => {
  const { samples, peak } = json("--refs", "1 2 1 3 3 3", "--working-set", "3");
  expect([samples.map(({ size }) => size), peak]).toEqual([[1, 2, 2, 3, 2, 1], 3]);
});

test("a policy of the user's runs in replay and live, afresh for each frame count", () => {
  const policy = ["--policy", "examples/most-recent.ts"];
  expect(json("--refs", "1 2 3 1 2 3", "--frames", "1-3", ...policy).map(({ faults }) => faults)).toEqual([
    6, 4, 3,
  ]);

  const folder = folderWith();
  const [trace, report] = [join(folder, "tour.trace.gz"), join(folder, "report.json")];
  xinuMem(ROOT, [
    "run",
    "examples/tour.ts",
    "--frames",
    "2",
    ...policy,
    "--trace-out",
    trace,
    "--report",
    report,
  ]);
  // The tour touches pages 0 1 2 3 2 4 0, and page 0 is never the most recent at a fault.
  expect(JSON.parse(readFileSync(report, "utf8")).stats).toMatchObject({ faults: 6, writebacks: 0 });
  expect(json(trace, "--frames", "2", ...policy)).toMatchObject([
    { references: 7, faults: 6, writebacks: 0 },
  ]);
});

test("names stay text in a chart and in CSV", () => {
  const name = "=<b>.ts";
  const folder = folderWith({ [name]: "export default { victim: () => 0 };" });
  const args = ["replay", ...BELADY, "--frames", "1-5", "--policy", `fifo,${name}`];
  expect(xinuMem(folder, [...args, "--csv", "--chart", "chart.html"]).stdout).toContain(`\n'${name},1,`);
  const page = readFileSync(join(folder, "chart.html"), "utf8");
  expect([page.includes("<b>"), page.match(/<polyline/g).length, page.includes("Belady")]).toEqual([
    false,
    2,
    true,
  ]);
});

test.each([
  [BELADY, /say how many frames/],
  [[...BELADY, "--frames", "0"], /from 1 up/],
  [[...BELADY, "--frames", "1-99999999"], /too many/],
  [[...BELADY, "--frames", "3", "--policy", "best"], /no policy best; choose from global-clock/],
  [[...BELADY, "--frames", "3", "--policy", "examples/tour.ts"], /tour\.ts is no policy/],
  [[...BELADY, "--frames", "3", "--chances", "0"], /--chances must be/],
  [[...BELADY, "--frames", "3", "--chart", "x.png"], /\.svg or \.html/],
  [["--refs", "7", "0", "--frames", "3"], /put them all in quotes/],
])("%j is bad usage", (args, message) => {
  expect(replay(...args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
});
