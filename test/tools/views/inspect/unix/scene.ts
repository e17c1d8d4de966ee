import {
  boot,
  MAP_ANONYMOUS,
  MAP_PRIVATE,
  MAP_SHARED,
  NBPG,
  O_RDWR,
  PROT_READ,
  PROT_WRITE,
  ZONE_NORMAL,
} from "xinu-mem";

const READ_WRITE = PROT_READ | PROT_WRITE;

/**
 * main has written 0xa0 and up to 24 anonymous pages, more than fit, and has forked a child that has copied the
 * last. It maps pages 0-3 of a file shared and 1-2 private, has written to page 0, and has locked it. Each byte
 * of the file's page n starts as n + 1.
 */
export function unixScene(options = {}) {
  const data = Uint8Array.from({ length: 4 * NBPG }, (_, index) => 1 + Math.floor(index / NBPG));
  const xinu = boot({ unix: true, frames: 24, swapPages: 64, files: { data }, ...options });
  const fd = xinu.open("data", O_RDWR);
  const anonymous = xinu.mmap(0, 25 * NBPG, READ_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  const shared = xinu.mmap(0, 4 * NBPG, READ_WRITE, MAP_SHARED, fd, 0);
  const copied = xinu.mmap(0, 2 * NBPG, PROT_READ, MAP_PRIVATE, fd, NBPG);
  const block = xinu.alloc_pages(ZONE_NORMAL, 1);
  const spare = xinu.alloc_pages(ZONE_NORMAL, 1);
  const object = xinu.kmalloc(100);
  for (let page = 0; page < 24; page++) xinu.store("u32", anonymous + page * NBPG, 0xa0 + page);
  const last = anonymous + 23 * NBPG;
  const child = xinu.fork(function* (sys) {
    yield* sys.store("u32", last, 0xc0);
    yield* sys.load("u32", shared);
    yield* sys.sleep(100);
  });
  xinu.sleepms(50);
  xinu.store("u32", shared, 0xf0);
  xinu.mlock(shared, NBPG);
  xinu.load("u32", last);
  xinu.sleepms(50);
  xinu.free_pages(spare, 1);
  return { xinu, main: xinu.getpid(), child, anonymous, last, shared, copied, block, object };
}
