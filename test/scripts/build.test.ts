// What the build promises of the files in dist/.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { COMMAND, folderWith, ROOT, xinuMem } from "../support/command.ts";

const DIST = join(ROOT, "dist");
const read = (name) => readFileSync(join(DIST, name), "utf8");
const sourcesOf = (bundle) => JSON.parse(read(`${bundle}.map`)).sources;
const BUNDLES = readdirSync(DIST).filter(
  (name) => /\.c?js$/.test(name) && !["xinu-mem.js", "page.js"].includes(name),
);
const COMMANDS = readdirSync(join(ROOT, "tools/cli/entries"))
  .map((name) => basename(name, ".ts"))
  .filter((name) => name !== "help");

/** The line of `file` that a stack trace names first. */
function lineBlamedBy(stderr, file) {
  const line = new RegExp(`^ +at .*${file}:(\\d+):\\d+`, "m").exec(stderr)?.[1];
  expect(line, stderr).toBeDefined();
  return readFileSync(join(ROOT, file), "utf8").split("\n")[line - 1];
}

const withSourceMaps = (cwd, ...args) =>
  spawnSync(process.execPath, ["--enable-source-maps", ...args], { cwd, encoding: "utf8" });

test("an error inside the command is traced to its line of TypeScript", () => {
  const folder = folderWith({ "break.cjs": 'JSON.stringify = () => { throw new Error("broken"); };' });
  const replay = ["replay", "--refs", "1 2", "--frames", "2", "--json"];
  const { stderr } = withSourceMaps(folder, "--require", "./break.cjs", COMMAND, ...replay);
  expect(lineBlamedBy(stderr, "tools/cli/replay-command.ts")).toContain("JSON.stringify");
});

test("an error inside the library is traced to its line of TypeScript", () => {
  const library = JSON.stringify(pathToFileURL(join(DIST, "index.js")));
  const folder = folderWith({ "main.mjs": `import { boot } from ${library}; boot().ram.u32(-4);` });
  const { stderr } = withSourceMaps(folder, "main.mjs");
  expect(lineBlamedBy(stderr, "machine/ram.ts")).toContain("throw new BusError");
});

test("source maps change nothing in the finding for a program's own error", () => {
  const folder = folderWith({
    "main.ts": 'export default function* main() {\n  throw new Error("mine");\n}',
  });
  const { stderr } = withSourceMaps(folder, COMMAND, "run", "main.ts");
  expect(stderr).toContain("main.ts:2");
  expect(stderr).toBe(xinuMem(folder, ["run", "main.ts"]).stderr);
});

test.each(BUNDLES)("%s has a source map, and neither names the folder that it was built in", (bundle) => {
  expect(read(bundle)).toContain(`//# sourceMappingURL=${bundle}.map`);
  expect(read(bundle) + read(`${bundle}.map`)).not.toContain(ROOT);
  for (const source of sourcesOf(bundle)) expect(source).toMatch(/^\.\.\/\w/);
});

// esbuild wraps in `__esm` each file that an `import()` reaches, and its constants become variables, which are slower.
test.each(BUNDLES)("%s initialises no file lazily", (bundle) => {
  expect(read(bundle)).not.toMatch(/\b__esm\b/);
});

test.each(COMMANDS)("%s is in the help, and its bundle has no other command", (name) => {
  expect(xinuMem(ROOT, ["--help"]).stdout).toMatch(new RegExp(`^  ${name} `, "m"));
  const commands = sourcesOf(`${name}.cjs`).filter((source) => /cli\/\w+-command\.ts$/.test(source));
  expect(commands).toEqual([`../tools/cli/${name}-command.ts`]);
});

test.each(["index", "xinu-mem", "page", "../dist/run", "constructor"])("%s is no command", (word) => {
  const { status, stderr } = xinuMem(ROOT, [word]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(`unknown command '${word}'`)]);
});

test("a program that runFiles loads imports the running copy of the library", async () => {
  const library = await import(join(DIST, "index.js"));
  const folder = folderWith({
    "main.ts":
      'import * as library from "xinu-mem"; export default function* () { globalThis.imported = { ...library }; }',
  });
  await library.runFiles([join(folder, "main.ts")]);
  expect(globalThis.imported).toMatchObject({ ...library });
});
