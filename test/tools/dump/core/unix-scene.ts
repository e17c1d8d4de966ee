// The program of version-1-unix.core.gz, which it dumped with --unix --pae --frames 16.
import {
  MAP_ANONYMOUS,
  MAP_PRIVATE,
  MAP_SHARED,
  NBPG,
  O_CREAT,
  O_RDWR,
  PROT_READ,
  PROT_WRITE,
} from "xinu-mem";

export default function* main(sys) {
  const fd = yield* sys.open("note", O_RDWR | O_CREAT);
  yield* sys.ftruncate(fd, 2 * NBPG);
  const file = yield* sys.mmap(0, 2 * NBPG, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
  yield* sys.store("u32", file + NBPG, 0xf11e);

  // More pages than there are frames, so that the file's page is written and the first of these go to swap.
  const pages = yield* sys.mmap(0, 24 * NBPG, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  for (let page = 0; page < 24; page++) yield* sys.store("u32", pages + page * NBPG, 1000 + page);

  const child = yield* sys.fork(function* (own) {
    yield* own.store("u32", pages + 23 * NBPG, 2023);
    yield* own.load("u32", pages + 22 * NBPG);
    yield* own.sleepms(100);
    yield* own.memdump("both");
  });
  yield* sys.kprintf("file %u\npages %u\nparent %d\nchild %d\n", file, pages, yield* sys.getpid(), child);
  yield* sys.waitpid(child);
}
