// A per-user cache, one file an entry. Entries appear by rename, so concurrent runs see all of one or none.
// It is only ever a saving: an entry that is damaged or stale is a miss, and one that cannot be saved is dropped.
import {
  accessSync,
  constants,
  lstatSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { homedir, tmpdir } from "node:os";
import { isAbsolute, join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { unlessFailing } from "../unless-failing.ts";

/** zlib refuses a smaller one. An entry is read in one chunk, which saves a copy. */
const LEAST_CHUNK_BYTES = 64;

export interface CacheKey {
  /** What the entry is. A new entry takes the place of an old one of the same name. */
  readonly name: readonly string[];
  /** All that it was made from. This is kept in the entry, and compared in full. */
  readonly ingredients: readonly string[];
}

/** An FNV-1a hash, since node:crypto is slow to load. Two names that collide only displace each other. */
function fileName({ name }: CacheKey): string {
  let hash = 0x811c9dc5;
  for (const byte of Buffer.from(name.join("\0"))) hash = Math.imul(hash ^ byte, 0x01000193);
  return `${(hash >>> 0).toString(16)}.gz`;
}

function heading({ name, ingredients }: CacheKey): Buffer {
  const text = [...name, ...ingredients].join("\0");
  return Buffer.from(`${text.length}\n${text}`);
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

/** An entry is code or names a program to run, and anyone could have made a temporary folder before us. */
function isTrusted(folder: string): boolean {
  if (folder !== temporaryFolder() || process.getuid === undefined) return true;
  const { uid, mode } = lstatSync(folder);
  return uid === process.getuid() && (mode & 0o077) === 0;
}

/** The first result of `attempt` in the cache's folders, passing over those where it fails. */
function inFirstFolder<T>(attempt: (folder: string) => T | undefined): T | undefined {
  for (const folder of [userFolder, temporaryFolder]) {
    // If the folder is missing, read-only or full, the next may do.
    const result = unlessFailing(() => attempt(folder()));
    if (result !== undefined) return result;
  }
  return undefined;
}

export function readCache(key: CacheKey): Buffer | undefined {
  const expected = heading(key);
  return inFirstFolder((folder) => {
    if (!isTrusted(folder)) return undefined;
    const file = readFileSync(join(folder, fileName(key)));
    const entry = gunzipSync(file, { chunkSize: Math.max(file.length, LEAST_CHUNK_BYTES) });
    return expected.equals(entry.subarray(0, expected.length)) ? entry.subarray(expected.length) : undefined;
  });
}

/** `contents` is called only once there is somewhere to write. */
export function writeCache(key: CacheKey, contents: () => Uint8Array): void {
  inFirstFolder((folder) => {
    const path = join(folder, fileName(key));
    const draft = `${path}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (!isTrusted(folder)) return undefined;
    accessSync(folder, constants.W_OK);
    try {
      // gzip is here for its checksum, and compresses nothing.
      writeFileSync(draft, gzipSync(Buffer.concat([heading(key), contents()]), { level: 0 }));
      renameSync(draft, path);
      return true;
    } finally {
      rmSync(draft, { force: true });
    }
  });
}
