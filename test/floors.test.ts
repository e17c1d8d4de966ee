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

/** From the top down. */
const FLOORS: readonly Floor[] = [
  { has: ["tools/cli/"] },
  { has: ["tools/grade/", "tools/experiments/"] },
  { has: ["tools/views/page/", "tools/library/"] },
  { has: ["tools/boot/"] },
  { has: ["tools/views/inspect/", "tools/run/"] },
  { has: ["tools/dump/", "tools/load/"] },
  { has: ["tools/watch/"] },
  { has: ["tools/state/inspection/"] },
  { has: ["tools/state/"] },
  { has: ["tools/findings/", "tools/compile/", "tools/replay/"] },
  { has: ["tools/binary/"] },
  { has: ["tools/base/"] },
  { has: ["kernel/unix/", "kernel/courses/"] },
  { has: ["kernel/boot.ts", "kernel/dispatcher.ts", "kernel/stock.ts"], lendsTypes: true },
  { has: ["kernel/programs/", "kernel/own-code/", "kernel/calls/"], lendsTypes: true },
  {
    has: ["kernel/paging/", "kernel/memory/", "kernel/process/", "kernel/ports/", "kernel/console/"],
    lendsTypes: true,
  },
  { has: ["kernel/core/"], lendsTypes: true },
  { has: ["kernel/include/"] },
  { has: ["machine/"] },
];

/** These see a kernel only as a target, so that they serve a booted kernel and a dump too. */
const THROUGH_TARGET = /^tools\/(state|watch|dump|views)\//;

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
  const values = imports.filter(({ onlyTypes }) => !onlyTypes);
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

  test("has every file on a floor", () => {
    expect(files.filter((file) => floorOf(file) < 0)).toEqual([]);
  });

  test("keeps our own kernel out of the tools that read a target", () => {
    const namesKernel = (file: string) =>
      /^import [^;]*\bKernel\b/m.test(readFileSync(join(ROOT, file), "utf8"));
    expect(namesKernel("tools/run/run.ts")).toBe(true);
    expect(files.filter((file) => THROUGH_TARGET.test(file) && namesKernel(file))).toEqual([]);
  });

  test("has no two folders of tools that import each other", () => {
    const folderOf = (file: string) => file.split("/").slice(0, 2).join("/");
    const between = imports
      .map(({ from, to }) => ({ from: folderOf(from), to: folderOf(to), onlyTypes: false }))
      .filter(({ from, to }) => from !== to && from.startsWith("tools/") && to.startsWith("tools/"));
    expect(circles(between)).toEqual([]);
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
