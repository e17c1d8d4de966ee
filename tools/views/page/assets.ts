// scripts/build.ts replaces this module with its result, so only a run from source bundles anything.
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

let assets: { script: string; style: string } | undefined;

export function browserAssets(): { script: string; style: string } {
  assets ??= { script: bundle("main.ts"), style: bundle("page.css") };
  return assets;
}

function bundle(name: string): string {
  const entry = fileURLToPath(new URL(`browser/${name}`, import.meta.url));
  return buildSync({ entryPoints: [entry], bundle: true, minify: true, target: "es2022", write: false })
    .outputFiles[0].text;
}
