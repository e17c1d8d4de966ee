// Keeps the source in floors, so that it can be read from the bottom up: a file imports only from its own floor
// and from those below it, and no files import values from each other in a circle.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";

interface Floor {
  /** Folders, each ending in a slash, and single files. A file belongs to the longest that matches it. */
  readonly has: readonly string[];
  /** Whether the floors below may import types from this one. They may never import values. */
  readonly lendsTypes?: boolean;
}

/** From the top down. A file that is on no floor is not checked, except in the `STRICT` folders. */
const FLOORS: readonly Floor[] = [
  { has: ["kernel/unix/", "kernel/courses/"] },
  { has: ["kernel/boot.ts", "kernel/dispatcher.ts", "kernel/stock.ts"], lendsTypes: true },
  { has: ["kernel/programs/", "kernel/own-code/", "kernel/calls/"], lendsTypes: true },
  { has: ["kernel/paging/", "kernel/memory/", "kernel/process/", "kernel/console/"], lendsTypes: true },
  { has: ["kernel/core/"], lendsTypes: true },
  { has: ["kernel/include/"] },
  { has: ["machine/"] },
];

/** In these, every file must be on a floor, and none may be in a circle. */
const STRICT = /^(machine|kernel)\//;

const ROOT = fileURLToPath(new URL("..", import.meta.url));

interface Import {
  readonly from: string;
  readonly to: string;
  /** True for `import type`. With `import { type T }`, the file is still loaded. */
  readonly onlyTypes: boolean;
}

/** Static imports and exports, imports for effect, dynamic imports, and declarations that add to a module. */
const IMPORT =
  /(?:^(?:import|export)\s+(type\s+)?(?:[\w\s{},*]*\bfrom\s+)?|\bimport\(\s*|^(declare) module )"(\.[^"]*)"/gm;

function importsIn(sources: Readonly<Record<string, string>>): Import[] {
  return Object.entries(sources).flatMap(([from, text]) =>
    [...text.matchAll(IMPORT)].map(([, type, declare, path]) => ({
      from,
      to: posix.join(posix.dirname(from), path),
      onlyTypes: Boolean(type ?? declare),
    })),
  );
}

/** The index of a file's floor, or -1. */
function floorOf(file: string): number {
  const matches = (path: string) => (path.endsWith("/") ? file.startsWith(path) : file === path);
  const lengths = FLOORS.map(({ has }) => Math.max(0, ...has.filter(matches).map((path) => path.length)));
  return Math.max(...lengths) === 0 ? -1 : lengths.indexOf(Math.max(...lengths));
}

function upward(imports: readonly Import[]): string[] {
  return imports
    .filter(({ from, to, onlyTypes }) => {
      const [importer, imported] = [floorOf(from), floorOf(to)];
      return imported >= 0 && imported < importer && !(onlyTypes && FLOORS[imported].lendsTypes);
    })
    .map(({ from, to }) => `${from} -> ${to}`);
}

/** A circle for each value import that leads back to a file which the search is still inside. */
function circles(imports: readonly Import[]): string[] {
  const values = imports.filter(({ from, onlyTypes }) => !onlyTypes && STRICT.test(from));
  const found: string[] = [];
  const seen = new Set<string>();
  const visit = (file: string, path: readonly string[]): void => {
    if (path.includes(file)) found.push([...path.slice(path.indexOf(file)), file].join(" -> "));
    if (seen.has(file)) return;
    seen.add(file);
    for (const { from, to } of values) if (from === file) visit(to, [...path, file]);
  };
  for (const { from } of values) visit(from, []);
  return found;
}

describe("the source", () => {
  const files = ["machine", "kernel", "tools"].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => `${folder}/${name.replaceAll("\\", "/")}`),
  );
  const imports = importsIn(
    Object.fromEntries(files.map((file) => [file, readFileSync(join(ROOT, file), "utf8")])),
  );

  test("has its imports read", () => {
    expect(imports).toContainEqual({ from: "kernel/boot.ts", to: "machine/machine.ts", onlyTypes: false });
  });

  test("has every file of the machine and the kernel on a floor", () => {
    expect(files.filter((file) => STRICT.test(file) && floorOf(file) < 0)).toEqual([]);
  });

  test("imports nothing from a floor above", () => expect(upward(imports)).toEqual([]));
  test("has no circle of value imports", () => expect(circles(imports)).toEqual([]));
});

describe("the check", () => {
  const imports = importsIn({
    "kernel/paging/a.ts":
      'import {\n  b,\n  type B,\n} from "./b.ts";\nimport type { U } from "../unix/u.ts";',
    "kernel/paging/b.ts": 'export * from "../core/c.ts";\nimport type { A } from "./a.ts";',
    "kernel/core/c.ts": 'import type { B } from "../paging/b.ts";\nconst a = await import("../paging/a.ts");',
    "kernel/unix/u.ts": 'import "../paging/a.ts";',
  });

  test("finds a circle of values, and lets one of types pass", () => {
    expect(circles(imports)).toEqual([
      "kernel/paging/a.ts -> kernel/paging/b.ts -> kernel/core/c.ts -> kernel/paging/a.ts",
    ]);
  });

  test("finds a value from above, and a type from a floor that lends none", () => {
    expect(upward(imports)).toEqual([
      "kernel/paging/a.ts -> kernel/unix/u.ts",
      "kernel/core/c.ts -> kernel/paging/a.ts",
    ]);
  });
});
