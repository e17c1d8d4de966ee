// Builds the paging kernel: the small kernel with demand paging, as it stands or with some edits.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { kernelSource, SmallKernel } from "../small-kernel/build.ts";

const PAGING = fileURLToPath(new URL(".", import.meta.url));
const SOURCES = ["fault.c", "frames.c", "policy.c", "spaces.c", "stores.c", "tables.c"];
const LOAD_DEFAULTS = { SEED: 1, WORKERS: 16, AT_ONCE: 3, STEPS: 50, PLAIN: 0, COUNTS: 0, ZEROED: 1 };

/** The last line of load.c's output, when all went well. */
export const CLEAN_END = "frames lost: 0\n";

/** In a file, `after` replaces the only `before`. */
export type Edit = readonly [file: string, before: string, after: string];

export interface Recipe {
  /** The file that has `main`. The default is load.c. */
  readonly program?: string;
  /** Macros for the program. */
  readonly defines?: Readonly<Record<string, string | number>>;
  readonly edits?: readonly Edit[];
  /** gcc's flags for the whole kernel. The default is "-O0 -g". */
  readonly flags?: string;
}

/** The text of a file of either kernel, after a recipe's edits. */
export function sourceIn({ edits = [] }: Recipe, name: string): string {
  const path = join(PAGING, name);
  let text = existsSync(path) ? readFileSync(path, "utf8") : kernelSource(name);
  for (const [, before, after] of edits.filter(([file]) => file === name)) {
    const pieces = text.split(before);
    if (pieces.length !== 2) throw new Error(`${name} has ${pieces.length - 1} of: ${before}`);
    text = pieces.join(after);
  }
  return text;
}

/** The number of the only line of a recipe's file that has `text`. */
export function lineIn(recipe: Recipe, name: string, text: string): number {
  const pieces = sourceIn(recipe, name).split(text);
  if (pieces.length !== 2) throw new Error(`${name} has ${pieces.length - 1} of: ${text}`);
  return pieces[0].split("\n").length;
}

/** Keeps object files in `folder`, so that a recipe compiles only its program and the files that it edits. */
export class PagingKernel {
  private readonly kernels = new Map<string, SmallKernel>();

  constructor(private readonly folder: string) {}

  /** Builds xinu.elf in `folder`, and returns its path. */
  link(folder: string, recipe: Recipe): string {
    const { program = "load.c", edits = [], flags = "-O0 -g" } = recipe;
    const names = [program, ...edits.map(([file]) => file)];
    const files = Object.fromEntries(names.map((name) => [name, sourceIn(recipe, name)]));
    const macros = Object.entries({ ...LOAD_DEFAULTS, ...recipe.defines });
    const defines = macros.map(([name, value]) => `-D${name}=${value}`);
    return this.kernelAt(flags).link(folder, files, defines);
  }

  private kernelAt(flags: string): SmallKernel {
    const kernel =
      this.kernels.get(flags) ??
      new SmallKernel(
        join(this.folder, flags),
        [...flags.split(" "), "-DPAGING", `-I${PAGING}`],
        SOURCES.map((name) => join(PAGING, name)),
      );
    this.kernels.set(flags, kernel);
    return kernel;
  }
}
