import { boot, MAP_ANONYMOUS, MAP_PRIVATE, NBPG, PROT_READ, PROT_WRITE } from "xinu-mem";

export const READ_WRITE = PROT_READ | PROT_WRITE;
export const PRIVATE = MAP_PRIVATE | MAP_ANONYMOUS;
/** Once anything anonymous is mapped, the kernel's three caches have a slab each. */
export const KERNEL_SLABS = 3;

export const range = (count) => Array.from({ length: count }, (_, index) => index);

/** A machine whose main process is the test, with a few shorthands. */
export function unix(options = {}) {
  const xinu = boot({ unix: true, check: false, ...options });
  return Object.assign(xinu, {
    /** Returns the address of each page. */
    map(pages, flags = PRIVATE, fd = -1, protection = READ_WRITE) {
      const start = xinu.mmap(0, pages * NBPG, protection, flags, fd, 0);
      if (start < 0) throw new Error("mmap failed");
      return range(pages).map((page) => start + page * NBPG);
    },
    /** Writes each page's address into it, plus `salt`. */
    stamp: (pages, salt = 0) => pages.map((page) => xinu.store("u32", page, page + salt)),
    salts: (pages) => pages.map((page) => xinu.load("u32", page) - page),
    each: (pages, figure) => pages.map((page) => xinu.pagestat(page, figure)),
    /** Runs a child to its end. */
    child: (body) => xinu.waitpid(xinu.fork(body)),
    /** By how much the figures go up during `act`. */
    during(act) {
      const before = xinu.stats.unix;
      act();
      return Object.fromEntries(
        Object.entries(xinu.stats.unix).map(([name, now]) => [name, now - before[name]]),
      );
    },
  });
}
