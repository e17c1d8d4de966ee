// Programs written against a release must keep working. released.txt lists the names that they may use:
// add to it at a release, and never take from it. The library's own tests list its exports.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as library from "xinu-mem";
import { build } from "./machine/pc/support.ts";
import { folderWith, ROOT, xinuMem } from "./support/command.ts";
import { installed } from "./support/installed.ts";
import { kernelWith } from "./tools/boot/support.ts";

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

function reportFields(folder, ...args) {
  xinuMem(folder, [...args, "--report", "report.json"], { input: "" });
  return fieldsOf(JSON.parse(readFileSync(join(folder, "report.json"), "utf8")));
}

const withC = (text) => folderWith({ "main.c": text });
const SLEEPER = "process main(void) { getmem(8)[8] = 1; for (;;) sleep(100); }";

/** These need a C compiler. */
const COMPILED = {
  "fields of an idle run": () => reportFields(withC(`#include <xinu.h>\n${SLEEPER}`), "run", "main.c"),
  "fields of a POSIX run": () =>
    reportFields(withC("#include <stdlib.h>\nint main(void) { exit(3); }"), "run", "main.c", "--unix"),
  "fields of boot": () => [
    ...reportFields(kernelWith(SLEEPER), "boot", "xinu.elf"),
    ...reportFields(folderWith(), "boot", build("pager")),
  ],
};

const NAMES = {
  addresses: () => fieldsOf({ symbols: library.symbols, layouts: library.layouts }),
  "members of boot()": () => Object.keys(library.boot({ unix: true })),
  ...Object.fromEntries(
    ["run", "boot", "replay", "inspect", "test", "exercise", "experiment"].map((command) => [
      `flags of ${command}`,
      () => flagsOf(command),
    ]),
  ),
  outcomes: () => readFileSync(join(ROOT, "kernel/core/halt.ts"), "utf8").match(/(?<=^ {2}\| ")\w+/gm),
  "fields of run": () => reportFields(folderWith({ "main.ts": OVERFLOW }), "run", "main.ts", "--unix"),
  ...COMPILED,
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

test.each(released.filter(([kind]) => !(kind in COMPILED) || installed("gcc")))(
  "no name has gone from the %s",
  (kind, names) => {
    const present = new Set(NAMES[kind]());
    expect(names.split(/\s+/).filter((name) => !present.has(name))).toEqual([]);
  },
);
