/** The calls that Unix adds. A call's number follows from its place, so a new one goes at the end. */
// biome-ignore format: one family to a line
export const UNIX_CALL_NAMES = [
  "mmap", "munmap", "mprotect", "msync", "mlock", "munlock", "fork", "waitpid",
  "open", "close", "read", "write", "lseek", "ftruncate", "fsync", "sync", "drop_caches",
  "alloc_pages", "free_pages", "kmalloc", "kfree",
  "kmem_cache_create", "kmem_cache_destroy", "kmem_cache_shrink", "kmem_cache_alloc", "kmem_cache_free",
  "setrss", "vmstat", "procstat", "pagestat", "microseconds",
] as const;

export type UnixCallName = (typeof UNIX_CALL_NAMES)[number];

/** What a TypeScript program gets for each of those calls on a kernel without them: a function that says what to do. */
export const WITHOUT_UNIX: Readonly<Record<string, () => never>> = Object.fromEntries(
  UNIX_CALL_NAMES.map((name) => [
    name,
    (): never => {
      throw new TypeError(`${name} needs the virtual memory of Unix: add --unix, or the option unix: true`);
    },
  ]),
);
