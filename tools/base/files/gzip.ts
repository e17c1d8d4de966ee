import { UsageError } from "../usage-error.ts";

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** What an error from zlib says of the input. Undefined for any other error. */
export function gzipDamage(error: unknown): UsageError | undefined {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === "Z_BUF_ERROR") return new UsageError("it is truncated: its gzip data stops short");
  return code?.startsWith("Z_") ? new UsageError(`its gzip data is damaged (${message})`) : undefined;
}
