// Bundles the commands, the library and the page's assets into dist/. docs/developing.md says what each file is.
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { type BuildOptions, build } from "esbuild";

const FOR_NODE = {
  outdir: "dist",
  bundle: true,
  platform: "node",
  target: "node20",
  // This puts the value of a constant at each of its uses, where the bundle would otherwise read a variable.
  minifySyntax: true,
  sourcemap: true,
  // A stack trace needs only files and lines, and every map would hold its own copy of the sources.
  sourcesContent: false,
  write: false,
} satisfies BuildOptions;

/** CommonJS has no `import.meta`, so each such bundle starts by working out its own URL. */
const FILE_URL = '"use strict";\nconst __fileUrl = require("node:url").pathToFileURL(__filename).href;';

/** Node starts CommonJS sooner than an ES module, and only CommonJS can be run from cached bytecode. */
const AS_COMMON_JS = {
  ...FOR_NODE,
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  define: { "import.meta.url": "__fileUrl" },
  // A script that is run from cached bytecode cannot call `import()`, so esbuild calls `require` for it.
  supported: { "dynamic-import": false },
} satisfies BuildOptions;

const launcher = build({
  ...AS_COMMON_JS,
  entryPoints: { "xinu-mem": "tools/cli/launch.ts" },
  banner: { js: FILE_URL },
});

const COMMANDER_NOTICE = `/*! This file includes commander.\n\n${readFileSync("node_modules/commander/LICENSE", "utf8")}*/`;

const commands = build({
  ...AS_COMMON_JS,
  entryPoints: ["tools/cli/entries/*.ts"],
  // Only TypeScript programs need these, and they are loaded when one is run.
  external: ["esbuild", "acorn", "acorn-walk"],
  minifyWhitespace: true,
  lineLimit: 200,
  banner: { js: `${COMMANDER_NOTICE}\n${FILE_URL}` },
});

const library = build({
  ...FOR_NODE,
  entryPoints: { index: "tools/library/index.ts", "test-worker": "tools/cli/test-worker.ts" },
  format: "esm",
  splitting: true,
  packages: "external",
});

const pageAssets = build({
  entryPoints: ["tools/views/page/browser/main.ts", "tools/views/page/browser/page.css"],
  entryNames: "page",
  outdir: "dist",
  bundle: true,
  minify: true,
  target: "es2022",
  write: false,
});

const builds = await Promise.all([launcher, commands, library, pageAssets]);
const files = new Map(
  builds.flatMap(({ outputFiles }) => outputFiles.map(({ path, text }) => [basename(path), text])),
);
// The launcher can also be started by this name, though Node takes a little longer over an ES module.
files.set("xinu-mem.js", '#!/usr/bin/env node\nimport "./xinu-mem.cjs";\n');

mkdirSync("dist", { recursive: true });
for (const [name, text] of files) writeFileSync(`dist/${name}`, text);
for (const name of ["xinu-mem.cjs", "xinu-mem.js"]) chmodSync(`dist/${name}`, 0o755);
// What an earlier build left behind goes. The folder of types stays, since tsc writes that.
for (const name of readdirSync("dist"))
  if (name !== "types" && !files.has(name)) rmSync(`dist/${name}`, { recursive: true });
