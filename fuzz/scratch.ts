import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Gives `use` the path of a file with these contents, which goes afterwards. */
export async function withFile<Result>(
  contents: Uint8Array | string,
  use: (path: string) => Promise<Result>,
): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "xinu-mem-fuzz-"));
  try {
    writeFileSync(join(folder, "input"), contents);
    return await use(join(folder, "input"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
