import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { CLEAN_END, lineIn, PagingKernel, type Recipe } from "../../paging-kernel/build.ts";
import { FAULTS, type Fault, NO_END, OTHER_COUNTS } from "../../paging-kernel/faults.ts";
import { FIFO, VARIANTS } from "../../paging-kernel/variants.ts";
import { folderWith, xinuMem } from "../../support/command.ts";
import { installed } from "../../support/installed.ts";
import { boot, outputOnQemu } from "./support.ts";

const hasGcc = installed("gcc");

/** NRESIDENT in paging.h */
const FRAMES = 8;
/** Two generations of workers, so that frames, tables and directories are used again. */
const SHORT_LOAD = { WORKERS: 6, STEPS: 40 };
/** Far more than touch.c needs. */
const STEP_LIMIT = ["--max-steps", "20000000"];

const objects = mkdtempSync(join(tmpdir(), "xinu-mem-test-"));
afterAll(() => rmSync(objects, { recursive: true }));
const kernel = new PagingKernel(objects);

function built(recipe: Recipe) {
  const folder = folderWith();
  kernel.link(folder, recipe);
  return folder;
}

const outputs = new Map();

/** What a recipe's program prints on the correct kernel, with no checker. */
function correctOutput({ program, defines }: Recipe = {}) {
  const key = JSON.stringify([program, defines]);
  if (!outputs.has(key)) outputs.set(key, boot(built({ program, defines }), ["--no-check"]).stdout);
  return outputs.get(key);
}

function expectClean({ findings, outcome, status, stdout }) {
  expect(findings).toEqual([]);
  expect([outcome, status, stdout.slice(-CLEAN_END.length)]).toEqual(["completed", 0, CLEAN_END]);
}

/** The kernel's own counts, under the names that --stats gives them. */
function countsIn(stdout) {
  const names = ["faults", "evictions", "writebacks", "swapReads"];
  return Object.fromEntries(
    names.map((name) => [name, Number(new RegExp(`${name} (\\d+)`).exec(stdout)[1])]),
  );
}

describe.skipIf(!hasGcc)("a correct paging kernel", () => {
  test.skipIf(!installed("qemu-system-i386"))("prints what it does on QEMU", () => {
    expect(correctOutput()).toMatch(/^(worker \d+: \w+\n){16}shared: \w+\nframes lost: 0\n$/);
    expect(outputOnQemu(built({}))).toBe(correctOutput());
  });

  test.each([
    [1, []],
    [2, ["--timing-seed", "1"]],
    [3, ["--timing-seed", "2"]],
  ])("has no finding with the seed %i and the flags %j", (SEED, flags) => {
    expectClean(boot(built({ defines: { SEED } }), flags));
  });

  test.each(Object.entries(VARIANTS))("has no finding in the variant %s", (_, recipe) => {
    const result = boot(built({ ...recipe, defines: { ...SHORT_LOAD, ...recipe.defines } }));
    expectClean(result);
    expect(result.stdout).toBe(correctOutput({ defines: SHORT_LOAD }));
  });
});

function expectSymptom(fault: Fault, stdout) {
  if (fault.symptom === NO_END) expect(stdout).toBe("");
  else if (fault.symptom === OTHER_COUNTS) {
    expect(stdout).toMatch(/^faults \d+/m);
    expect(stdout).not.toBe(correctOutput(fault));
  } else expect(stdout).toMatch(fault.symptom);
}

/** The address of a symbol, in hex with no leading zeros. */
function addressOf(folder, name) {
  const listing = execFileSync("nm", ["xinu.elf"], { cwd: folder, encoding: "utf8" });
  return new RegExp(`^0*(\\w+) . ${name}$`, "m").exec(listing)[1];
}

describe.skipIf(!hasGcc)("a fault in a paging kernel", () => {
  // The fault may lead to more findings, but its own must come first.
  test.each(Object.entries(FAULTS))("does its harm, and is found: %s", (_, fault) => {
    const { kind, severity, at, mentions, symptom } = fault;
    const folder = built(fault);
    const { findings, outcome, stdout, stderr } = boot(folder, symptom === NO_END ? STEP_LIMIT : []);
    expectSymptom(fault, stdout);

    const [first] = findings;
    expect(first).toMatchObject(severity ? { kind, severity } : { kind });
    if (at) expect([basename(first.file), first.line]).toEqual([at[0], lineIn(fault, ...at)]);
    if (mentions) expect(stderr).toMatch(new RegExp(`0x0*${addressOf(folder, mentions)}\\b`));
    expect(outcome).toBe(symptom === NO_END ? "panic" : "completed");
  });
});

describe.skipIf(!hasGcc)("a paging kernel's own counts", () => {
  // A plain load writes each page first and frees none, so that no count is open to two readings.
  const ALONE = { PLAIN: 1, COUNTS: 1, WORKERS: 1, AT_ONCE: 1, STEPS: 300 };

  test.each([
    ["one process under FIFO", { defines: ALONE, edits: [FIFO] }],
    ["several under the clock", { defines: { PLAIN: 1, COUNTS: 1, WORKERS: 5 } }],
  ])("are those of --stats, for %s", (_, recipe) => {
    const { stats, stdout } = boot(built(recipe), ["--stats"]);
    const counts = countsIn(stdout);
    expect(counts.writebacks).toBeGreaterThan(0);
    expect(counts.writebacks).toBeLessThan(counts.evictions);
    expect(stats).toMatchObject(counts);
  });

  test("are those of the lines of --explain", () => {
    const { stdout, stderr } = boot(built({ defines: ALONE }), ["--explain"]);
    const linesWith = (pattern) => stderr.split("\n").filter((line) => pattern.test(line)).length;
    const { faults, evictions } = countsIn(stdout);
    expect([linesWith(/page fault:/), linesWith(/evict|reclaimed/)]).toEqual([faults, evictions]);
  });

  test("are those of a replay of --trace-out under FIFO, which OPT beats", () => {
    const folder = built({ defines: ALONE, edits: [FIFO] });
    const { faults, writebacks } = countsIn(boot(folder, ["--trace-out", "load.trace"]).stdout);
    const args = ["replay", "load.trace", "--frames", `${FRAMES}`, "--policy", "fifo,opt", "--json"];
    const [fifo, opt] = JSON.parse(xinuMem(folder, args).stdout);
    expect(fifo).toMatchObject({ policy: "fifo", faults, writebacks });
    expect(opt.faults).toBeLessThan(faults);
  });
});
