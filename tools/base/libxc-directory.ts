import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** Where libxc is on disk: two folders up from the source of this file, and one up from a bundle in dist/. */
export const LIBXC_DIRECTORY: string = findLibxc(dirname(fileURLToPath(import.meta.url)));

function findLibxc(here: string): string {
  const besideDist = join(here, "../libxc");
  return existsSync(besideDist) ? besideDist : join(here, "../../libxc");
}

/** How the name of each of libxc's files starts in a program's debug information. */
export const LIBXC_DEBUG_PREFIX = "/libxc/";
