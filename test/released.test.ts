// Programs written against a release must keep working. released.txt lists the names that they may use:
// add to it at a release, and never take from it. The library's own tests list its exports.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as library from "xinu-mem";
import { folderWith, ROOT, xinuMem } from "./support/command.ts";

const CORRUPT = "test/tools/dump/samples/corrupt";
const OVERFLOW = `export default function* (sys) {
  yield* sys.store("u8", (yield* sys.getmem(5)) + 5, 1);
}`;

/** The paths to all that a JSON value holds, as in `stats.faults`. An array's items have the array's path. */
function fieldsOf(value, path = "") {
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, path));
  if (value === null || typeof value !== "object") return [];
  return Object.entries(value).flatMap(([key, item]) => [path + key, ...fieldsOf(item, `${path}${key}.`)]);
}

const printed = (...args) => fieldsOf(JSON.parse(xinuMem(ROOT, [...args, "--json"]).stdout));
const flagsOf = (command) =>
  xinuMem(ROOT, [command, "--help"]).stdout.match(/(?<=^ {2}(?:-\w, )?)--?[\w-]+/gm);

function reportFields() {
  const folder = folderWith({ "main.ts": OVERFLOW });
  xinuMem(folder, ["run", "main.ts", "--unix", "--report", "report.json"]);
  return fieldsOf(JSON.parse(readFileSync(join(folder, "report.json"), "utf8")));
}

const NAMES = {
  addresses: () => fieldsOf({ symbols: library.symbols, layouts: library.layouts }),
  "members of boot()": () => Object.keys(library.boot({ unix: true })),
  ...Object.fromEntries(
    ["run", "replay", "inspect", "test", "exercise", "experiment"].map((command) => [
      `flags of ${command}`,
      () => flagsOf(command),
    ]),
  ),
  "fields of run": reportFields,
  "fields of replay": () => printed("replay", "--refs", "1 2 3", "--frames", "2", "--steps"),
  "fields of inspect": () =>
    ["version-1", "version-1-unix"].flatMap((dump) =>
      printed("inspect", `test/tools/dump/core/${dump}.core.gz`),
    ),
  "fields of a dump's problems": () => printed("inspect", `${CORRUPT}.raw.gz`, "--symbols", `${CORRUPT}.nm`),
  "fields of experiment": () => printed("experiment", "tlb"),
};

const released = readFileSync(join(ROOT, "test/released.txt"), "utf8")
  .trim()
  .split("\n\n")
  .map((paragraph) => paragraph.split(":\n"));

test.each(released)("no name has gone from the %s", (kind, names) => {
  const present = new Set(NAMES[kind]());
  expect(names.split(/\s+/).filter((name) => !present.has(name))).toEqual([]);
});
