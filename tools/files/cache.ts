/**
 * A per-user cache of text, one file an entry. Entries appear by rename, so concurrent runs see all of one or
 * none. It is only ever a saving: an entry that is damaged is a miss, and one that cannot be saved is dropped.
 */
import { createHash, randomUUID } from "node:crypto";
import { lstatSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { isAbsolute, join } from "node:path";

/** A name that changes whenever any of the parts does. */
export function digest(parts: string[]): string {
  return createHash("sha256").update(parts.join("\0")).digest("hex").slice(0, 32);
}

function userFolder(): string {
  const { XINU_MEM_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XINU_MEM_CACHE) return XINU_MEM_CACHE;
  if (XDG_CACHE_HOME && isAbsolute(XDG_CACHE_HOME)) return join(XDG_CACHE_HOME, "xinu-mem");
  if (process.platform === "win32" && LOCALAPPDATA) return join(LOCALAPPDATA, "xinu-mem");
  return join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache", "xinu-mem");
}

function temporaryFolder(): string {
  return join(tmpdir(), `xinu-mem-cache-${process.getuid?.() ?? "user"}`);
}

/** An entry names a program to run, and anyone could have made a temporary folder before us. */
function isTrusted(folder: string): boolean {
  if (folder !== temporaryFolder() || process.getuid === undefined) return true;
  const { uid, mode } = lstatSync(folder);
  return uid === process.getuid() && (mode & 0o077) === 0;
}

/** The first result of `attempt` in the cache's folders, passing over those where it fails. */
function inFirstFolder<T>(attempt: (folder: string) => T | undefined): T | undefined {
  for (const folder of [userFolder, temporaryFolder]) {
    try {
      const result = attempt(folder());
      if (result !== undefined) return result;
    } catch {
      // Missing, read-only or full: the next folder may do.
    }
  }
  return undefined;
}

export function readCache(key: string): string | undefined {
  return inFirstFolder((folder) => {
    if (!isTrusted(folder)) return undefined;
    const entry = readFileSync(join(folder, key), "utf8");
    const lineEnd = entry.indexOf("\n");
    const text = entry.slice(lineEnd + 1);
    return entry.slice(0, lineEnd) === digest([text]) ? text : undefined;
  });
}

export function writeCache(key: string, text: string): void {
  inFirstFolder((folder) => {
    const draft = join(folder, `${key}.${randomUUID()}.tmp`);
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (!isTrusted(folder)) return undefined;
    try {
      writeFileSync(draft, `${digest([text])}\n${text}`);
      renameSync(draft, join(folder, key));
      return true;
    } finally {
      rmSync(draft, { force: true });
    }
  });
}
