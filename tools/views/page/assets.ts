// The page's script and style sheet, which scripts/build.ts makes from the sources in browser/.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { LIBXC_DIRECTORY } from "../../base/libxc-directory.ts";

export function browserAssets(): { script: string; style: string } {
  return { script: readBuilt("page.js"), style: readBuilt("page.css") };
}

function readBuilt(name: string): string {
  return readFileSync(join(dirname(LIBXC_DIRECTORY), "dist", name), "utf8");
}
