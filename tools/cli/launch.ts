#!/usr/bin/env node
// What `xinu-mem` starts: it loads the bundle of main.ts as Node would, but sooner.
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { BUNDLED_ALONE } from "./bundles.ts";
import { compileWithCache } from "./code-cache.ts";

const args = process.argv.slice(2);

const BUNDLE = fileURLToPath(
  new URL(`${BUNDLED_ALONE.includes(args[0]) ? args[0] : "commands"}.cjs`, import.meta.url),
);

/** Each takes milliseconds to load, and most runs import it without calling it. */
const SELDOM_USED = [
  "node:crypto",
  "node:tty",
  "node:zlib",
  "node:worker_threads",
  "esbuild",
  "acorn",
  "acorn-walk",
];

const requireNow = createRequire(BUNDLE);

function requireWhenUsed(name: string): unknown {
  if (!SELDOM_USED.includes(name)) return requireNow(name);
  // For a dynamic import, the bundle copies a module's own members and keeps its prototype. So the proxy is that.
  return Object.create(new Proxy({}, { get: (_, member): unknown => requireNow(name)[member] }));
}

compileWithCache(BUNDLE, args)(requireWhenUsed, BUNDLE);
