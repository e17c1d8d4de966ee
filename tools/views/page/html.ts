import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { LIBXC_DIRECTORY } from "../../base/libxc-directory.ts";
import { sha256 } from "../../base/sha256.ts";
import type { PageData } from "./model.ts";

/** JSON that cannot end the element that it is in. */
export function embedded(value: unknown): string {
  return JSON.stringify(value).replaceAll("<", "\\u003c");
}

/** Nothing of the user's is ever markup: it all goes in as JSON, and the script writes it out as text. */
export function html(data: PageData): string {
  const [script, style] = [readBuilt("page.js"), readBuilt("page.css")];
  const policy = `default-src 'none'; script-src ${digest(script)}; style-src ${digest(style)}; base-uri 'none'; form-action 'none'`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>xinu-mem</title>
<style>${style}</style>
</head>
<body>
<noscript>This page needs JavaScript.</noscript>
<script type="application/json" id="data">${embedded(data)}</script>
<script>${script}</script>
</body>
</html>
`;
}

function digest(text: string): string {
  return `'sha256-${sha256(text).toString("base64")}'`;
}

/** scripts/build.ts makes the page's script and style sheet from the sources in browser/. */
function readBuilt(name: string): string {
  return readFileSync(join(dirname(LIBXC_DIRECTORY), "dist", name), "utf8");
}
