#!/usr/bin/env node
// What `xinu-mem` starts. The build makes a bundle of each file in entries/, and this loads only the one that
// is needed.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { runWithCodeCache } from "./code-cache.ts";

const args = process.argv.slice(2);
const [command = ""] = args[0] === "--" ? args.slice(1) : args;
const isCommand = /^[a-z]+$/.test(command) && existsSync(bundleOf(command));
const bundle = bundleOf(isCommand ? command : "help");

// Node applies a source map only to a file that it has loaded itself.
if (process.sourceMapsEnabled) createRequire(import.meta.url)(bundle);
else runWithCodeCache(bundle, args);

function bundleOf(entry: string): string {
  return fileURLToPath(new URL(`${entry}.cjs`, import.meta.url));
}
