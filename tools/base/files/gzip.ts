import { UsageError } from "../usage-error.ts";
import type { Chunks } from "./chunks.ts";
import { CHUNK_BYTES } from "./chunks.ts";

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

export async function* inflated(chunks: Chunks): Chunks {
  const [{ pipeline }, { createGunzip }] = await Promise.all([import("node:stream"), import("node:zlib")]);
  async function* copies(): Chunks {
    for await (const chunk of chunks) yield Buffer.from(chunk);
  }
  try {
    // A failure reaches whoever reads the result, so the callback has nothing to do.
    yield* pipeline(copies(), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "Z_BUF_ERROR") throw new UsageError("it is truncated: its gzip data stops short");
    throw code?.startsWith("Z_") ? new UsageError(`its gzip data is damaged (${message})`) : error;
  }
}
