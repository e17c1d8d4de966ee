// What --unix adds to a TypeScript program's `sys`. These types are part of the package's API.
import type { Call, Program } from "../programs/system.ts";
import type { MachineFigure, PageFigure, ProcessFigure } from "./statistics.ts";

interface UnixSystem {
  /** For an anonymous region, `fd` and `offset` are ignored. */
  mmap(
    address: number,
    length: number,
    protection: number,
    flags: number,
    fd: number,
    offset: number,
  ): Call<number>;
  munmap(address: number, length: number): Call<number>;
  mprotect(address: number, length: number, protection: number): Call<number>;
  msync(address: number, length: number): Call<number>;
  mlock(address: number, length: number): Call<number>;
  munlock(address: number, length: number): Call<number>;
  /** The child runs `body(sys, ...args)`, in a copy of the caller's address space. JavaScript's variables are not copied. */
  fork<Args extends unknown[]>(body: Program<Args>, ...args: Args): Call<number>;
  waitpid(pid: number): Call<number>;

  open(name: string, flags: number): Call<number>;
  close(fd: number): Call<number>;
  read(fd: number, buffer: number, count: number): Call<number>;
  write(fd: number, buffer: number, count: number): Call<number>;
  lseek(fd: number, offset: number, whence: number): Call<number>;
  ftruncate(fd: number, size: number): Call<number>;
  fsync(fd: number): Call<number>;
  sync(): Call<number>;
  drop_caches(): Call<number>;

  alloc_pages(zone: number, order: number): Call<number>;
  free_pages(address: number, order: number): Call<number>;
  kmalloc(nbytes: number): Call<number>;
  kfree(address: number): Call<number>;
  kmem_cache_create(name: string, size: number): Call<number>;
  kmem_cache_destroy(cache: number): Call<number>;
  kmem_cache_shrink(cache: number): Call<number>;
  kmem_cache_alloc(cache: number): Call<number>;
  kmem_cache_free(cache: number, address: number): Call<number>;

  setrss(pid: number, pages: number): Call<number>;
  vmstat(figure: MachineFigure): Call<number>;
  procstat(pid: number, figure: ProcessFigure): Call<number>;
  pagestat(address: number, figure: PageFigure): Call<number>;
  microseconds(): Call<number>;
}

declare module "../programs/system.ts" {
  interface System extends UnixSystem {}
}
