// CHECK_ROUNDS=N tries every fault N times with every compiler, and as many more correct programs.
// CHECK_FIRST_ROUND=N starts from other seeds. A failure names its seed, and keeps its program.
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { runInThisContext } from "node:vm";
import { describe, expect, onTestFailed, test } from "vitest";
import { layouts, run, symbols } from "xinu-mem";
import { CapturedRun } from "../../../../../tools/library/run.ts";
import { loadProgram } from "../../../../../tools/load/load.ts";
import { folderWith } from "../../../../support/command.ts";
import { installed } from "../../../../support/installed.ts";
import { cPrograms } from "./c-programs.ts";
import { faultsOf, generate, seedFor } from "./generator.ts";
import { scriptPrograms } from "./script-programs.ts";

const ROUNDS = Number(process.env.CHECK_ROUNDS ?? 0);
const FIRST_ROUND = Number(process.env.CHECK_FIRST_ROUND ?? 0);
const rounds = Array.from({ length: ROUNDS || 1 }, (_, index) => FIRST_ROUND + index);

/** A fault can send a program into a loop. */
const maxSteps = 500_000_000;

const BUILDS = [
  ["gcc", "0"],
  ["clang", "2"],
  ["clang", "0"],
  ["gcc", "2"],
];

/** Runs a program with and without the checker. With no `fault` it must be clean. */
async function verify(programs, name, load, seed, fault) {
  const { source, line, frames } = generate(programs, seed, fault);
  onTestFailed(() => {
    const kept = join(mkdtempSync(join(tmpdir(), "xinu-mem-failed-")), name);
    writeFileSync(kept, source);
    console.error(`seed ${seed}, ${frames} frames: ${kept}`);
  });
  const file = join(folderWith({ [name]: source }), name);
  const execute = await load(file, source);
  const [checked, unchecked] = [true, false].map((check) => execute({ frames, maxSteps, check }));

  const found = checked.findings.map((f) => `${f.kind} at ${basename(f.file ?? "?")}:${f.line}`);
  const messages = checked.findings.map((finding) => finding.message).join("\n");
  if (fault) {
    expect(found[0], messages).toBe(`${fault.kind} at ${name}:${line}`);
  } else {
    expect(found, messages).toEqual([]);
    expect([checked.outcome, checked.output]).toEqual(["completed", expect.stringContaining("end\n")]);
  }
  expect([checked.output, checked.stats.steps]).toEqual([unchecked.output, unchecked.stats.steps]);
}

/** Declares a test of each scenario, and of each fault, that `wanted` accepts. */
function declareTests(programs, name, load, wanted = () => true) {
  for (const round of rounds) {
    for (const [index, scenario] of Object.keys(programs.scenarios).entries()) {
      const seed = seedFor(programs, { scenario }, round);
      if (wanted(index + round))
        test(`no finding: ${scenario}, seed ${seed}`, () => verify(programs, name, load, seed));
    }
    for (const [index, fault] of faultsOf(programs).entries()) {
      const seed = seedFor(programs, fault, round + 1000 * index);
      if (wanted(index + round, fault))
        test(`${fault.kind}: ${fault.form}, seed ${seed}`, () => verify(programs, name, load, seed, fault));
    }
  }
}

for (const [turn, [cc, optimize]] of BUILDS.entries()) {
  describe.skipIf(!installed(cc))(`${cc} -O${optimize}`, () => {
    // Compiling takes longer than running, so both runs share one build.
    const load = async (file) => {
      const program = await loadProgram([file], { cc, optimize }, () => {});
      return (options) => new CapturedRun(program, options).result();
    };
    // In the quick suite the builds share the cases out between them.
    const wanted = (index, fault) => {
      const able = BUILDS.filter(([, level]) => level === "0" || !fault?.form.endsWith("at -O0"));
      return ROUNDS > 0 ? able.includes(BUILDS[turn]) : able[index % able.length] === BUILDS[turn];
    };
    declareTests(cPrograms, "main.c", load, wanted);
  });
}

describe("TypeScript", () => {
  declareTests(
    scriptPrograms,
    "main.js",
    (filename, source) => (options) => run(runInThisContext(source, { filename })(symbols, layouts), options),
  );
});
