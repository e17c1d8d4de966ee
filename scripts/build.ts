// Bundles the command and the library into dist/.
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { type BuildOptions, type BuildResult, build, type Plugin } from "esbuild";
import { BUNDLED_ALONE } from "../tools/cli/bundles.ts";
import { browserAssets } from "../tools/views/page/assets.ts";

/** The package has no TypeScript in it, so the page's script and style sheet go in ready made. */
const pageAssets: Plugin = {
  name: "page-assets",
  setup: (bundler): void =>
    bundler.onLoad({ filter: /views[\\/]page[\\/]assets\.ts$/ }, () => ({
      contents: `export const browserAssets = () => (${JSON.stringify(browserAssets())});`,
    })),
};

/**
 * Leaves out every command but one, since each byte of a bundle is read at each start. It also makes the remaining
 * dynamic imports static. For a dynamic one, esbuild puts off running a file and all that it imports, and so has to
 * make their constants variables. V8 can then no longer build offsets and tables into its code, which is much slower.
 */
function only(name: string): Plugin {
  const isOtherCommand = (file: string): boolean =>
    /^\.\/\w+-command\.ts$/.test(file) && !file.startsWith(`./${name}-`);
  return {
    name: `only-${name}`,
    setup: (bundler): void => {
      bundler.onResolve({ filter: /-command\.ts$/ }, ({ path, kind }) =>
        kind === "dynamic-import" && isOtherCommand(path) ? { external: true } : undefined,
      );
      bundler.onLoad({ filter: /tools[\\/].*\.ts$/ }, ({ path }) => {
        const imports: string[] = [];
        const source = readFileSync(path, "utf8").replace(/await import\(("\.[^"]+")\)/g, (dynamic, file) => {
          if (isOtherCommand(JSON.parse(file))) return dynamic;
          imports.push(`import * as hoisted${imports.length} from ${file};`);
          return `hoisted${imports.length - 1}`;
        });
        return { loader: "ts", contents: [source, ...imports].join("\n") };
      });
    },
  };
}

const SHARED = {
  outdir: "dist",
  bundle: true,
  platform: "node",
  target: "node20",
  // This writes constants in at their uses. A bundle would otherwise load each from a variable.
  minifySyntax: true,
  write: false,
  plugins: [pageAssets],
} satisfies BuildOptions;

/** Node starts CommonJS sooner than it does a module, and only a script can be given a code cache. */
const COMMON_JS = {
  ...SHARED,
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  define: { "import.meta.url": "__fileUrl" },
  supported: { "dynamic-import": false },
} satisfies BuildOptions;

const PRELUDE = '"use strict";\nconst __fileUrl = require("node:url").pathToFileURL(__filename).href;';
const COMMANDER_NOTICE = `/*! This file includes commander.\n\n${readFileSync("node_modules/commander/LICENSE", "utf8")}*/`;

/** The command as one function, for tools/cli/launch.ts to call. */
function command(name: string, plugins: Plugin[]): Promise<BuildResult<typeof SHARED>> {
  return build({
    ...COMMON_JS,
    entryPoints: { [name]: "tools/cli/main.ts" },
    // Only TypeScript programs need these.
    external: ["esbuild", "acorn", "acorn-walk"],
    minifyWhitespace: true,
    lineLimit: 200,
    banner: { js: `${COMMANDER_NOTICE}\n(function (require, __filename) {${PRELUDE}` },
    footer: { js: "})" },
    plugins: [...SHARED.plugins, ...plugins],
  });
}

/** ASCII is read faster and held in half the space. esbuild escapes all but regular expressions and comments. */
function inAscii(code: string): string {
  return code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

const builds = await Promise.all([
  build({ ...COMMON_JS, entryPoints: { "xinu-mem": "tools/cli/launch.ts" }, banner: { js: PRELUDE } }),
  ...BUNDLED_ALONE.map((name) => command(name, [only(name)])),
  command("commands", []),
  build({
    ...SHARED,
    entryPoints: { index: "tools/library/index.ts", "test-worker": "tools/cli/test-worker.ts" },
    format: "esm",
    splitting: true,
    packages: "external",
  }),
]);

const files = new Map(
  builds.flatMap(({ outputFiles }) => outputFiles.map(({ path, text }) => [basename(path), text])),
);
// The command under the extension of the package's other files. It starts a little later this way.
files.set("xinu-mem.js", '#!/usr/bin/env node\nimport "./xinu-mem.cjs";\n');

mkdirSync("dist", { recursive: true });
for (const [name, code] of files) writeFileSync(`dist/${name}`, inAscii(code));
for (const name of ["xinu-mem.cjs", "xinu-mem.js"]) chmodSync(`dist/${name}`, 0o755);
for (const name of readdirSync("dist")) if (/\.c?js$/.test(name) && !files.has(name)) rmSync(`dist/${name}`);
