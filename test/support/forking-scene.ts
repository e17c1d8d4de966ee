// A program for the tests of what observes a run under --unix.

export const [PAGE, PAGES] = [4096, 16];
export const [READ_WRITE, PRIVATE_ANONYMOUS] = [3, 0x22];
const [SHARED, O_RDWR] = [1, 2];
export const HEAP = 0x01000000;
export const FILE = HEAP + PAGES * PAGE;
export const SMALL = { frames: 12, files: { data: "d".repeat(4 * PAGE) } };

export function* sweep(sys, first) {
  for (let page = 0; page < PAGES - 1; page++) yield* sys.store("u32", HEAP + page * PAGE, first + page);
}

function* child(sys) {
  yield* sys.load("u32", HEAP + (PAGES - 2) * PAGE);
  yield* sweep(sys, 200);
}

/** Leaves pages in frames, in swap, in a file and untouched, and then forks. */
export function* scene(sys) {
  yield* sys.mmap(0, PAGES * PAGE, READ_WRITE, PRIVATE_ANONYMOUS, -1, 0);
  yield* sys.mmap(0, 4 * PAGE, READ_WRITE, SHARED, yield* sys.open("data", O_RDWR), 0);
  yield* sys.store("u8", FILE, 0x65);
  yield* sys.load("u8", FILE + PAGE);
  yield* sys.free_pages(yield* sys.alloc_pages(1, 0), 0);
  yield* sweep(sys, 100);
  yield* sys.waitpid(yield* sys.fork(child));
  yield* sweep(sys, 300);
}
