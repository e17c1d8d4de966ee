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
