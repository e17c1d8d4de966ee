// Loads a TypeScript file. It is bundled in memory, so it runs the same from any folder, whatever
// package.json lies beside it, and its `import ... from "xinu-mem"` is always the copy that is running.
import { createRequire, SourceMap, type SourceMapping } from "node:module";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import type { BuildFailure, Loader, OnLoadResult, Plugin } from "esbuild";
import { readNamedFile } from "../base/files/read.ts";
import { decodeText } from "../base/files/text.ts";
import { UsageError } from "../base/usage-error.ts";
import { type Position, type PositionMap, scriptFrames } from "../binary/script-frames.ts";

const PACKAGE = "xinu-mem";
/** The name that the bundle has in JavaScript's stack traces. */
export const BUNDLE = "xinu-mem-program";

interface LoadedModule {
  /** The module as JavaScript, together with all that it imports. */
  readonly code: string;
  readonly positionMap: PositionMap;
  /** Runs the module, anew each time, and returns its exports. */
  evaluate(): Record<string, unknown>;
}

/** `library` is what the module gets when it imports "xinu-mem". */
export async function loadModule(file: string, library: object): Promise<LoadedModule> {
  // This gives our own message for a file that cannot be read, in place of esbuild's.
  readNamedFile(file);
  const { code, positionMap } = await bundle(file);
  const requireOther = createRequire(resolve(file));
  const require = (name: string): unknown => (name === PACKAGE ? library : requireOther(name));
  const evaluate = (): Record<string, unknown> => {
    const module = { exports: {} };
    try {
      const body = compileFunction(code, ["module", "exports", "require"], { filename: BUNDLE });
      body(module, module.exports, require);
    } catch (thrown) {
      const [frame] = thrown instanceof Error ? scriptFrames(thrown, positionMap) : [];
      const where = frame ? `${frame.file}:${frame.line}` : file;
      throw new UsageError(`${where}: loading it threw ${String(thrown)}`);
    }
    return module.exports;
  };
  return { code, positionMap, evaluate };
}

async function bundle(file: string): Promise<{ code: string; positionMap: PositionMap }> {
  // A C program never needs esbuild, so it is loaded here and not at start-up.
  const { build, formatMessages } = await import("esbuild");
  const { outputFiles } = await build({
    entryPoints: [resolve(file)],
    absWorkingDir: process.cwd(),
    outfile: `${BUNDLE}.js`,
    write: false,
    bundle: true,
    format: "cjs",
    platform: "node",
    target: `node${process.versions.node}`,
    external: [PACKAGE],
    define: { "import.meta.url": JSON.stringify(pathToFileURL(file)) },
    banner: { js: '"use strict";' },
    sourcemap: "external",
    sourcesContent: false,
    logLevel: "silent",
    plugins: [ANY_ENCODING],
  }).catch(async (failure: BuildFailure): Promise<never> => {
    if (!failure.errors) throw failure;
    throw new UsageError((await formatMessages(failure.errors, { kind: "error" })).join("").trimEnd());
  });

  const text = (extension: string): string =>
    outputFiles.find(({ path }) => path.endsWith(extension))?.text ?? "";
  let map: SourceMap | undefined;
  const positionMap = (position: Position): Position | undefined => {
    if (position.file !== BUNDLE) return undefined;
    map ??= new SourceMap(JSON.parse(text(".map")));
    const entry = map.findEntry(position.line - 1, position.column - 1) as Partial<SourceMapping>;
    const { originalSource, originalLine = 0, originalColumn = 0 } = entry;
    if (originalSource === undefined) return undefined;
    return { file: decodeURIComponent(originalSource), line: originalLine + 1, column: originalColumn + 1 };
  };
  return { code: text(".js"), positionMap };
}

/** Decodes each source file for esbuild, which itself reads only UTF-8. */
const ANY_ENCODING: Plugin = {
  name: "any-encoding",
  setup(bundler): void {
    bundler.onLoad({ filter: /\.[cmCM]?[jtJT][sS]$/ }, ({ path }): OnLoadResult => {
      const loader: Loader = /ts$/i.test(path) ? "ts" : "js";
      return { contents: decodeText(readNamedFile(path)), loader, resolveDir: dirname(path) };
    });
  },
};
