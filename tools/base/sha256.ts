import { createRequire } from "node:module";

export function sha256(data: string | Uint8Array): Buffer {
  // Loading node:crypto takes milliseconds, and only a run that writes a dump or a page needs it.
  const { createHash } = createRequire(import.meta.url)("node:crypto") as typeof import("node:crypto");
  return createHash("sha256").update(data).digest();
}
