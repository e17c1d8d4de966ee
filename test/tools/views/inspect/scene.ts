import { boot, NBPG } from "xinu-mem";
import { ElfFile } from "../../../../tools/binary/elf/elf-file.ts";
import { readCore } from "../../../../tools/dump/core/read-core.ts";

export const dumpOf = (xinu) => readCore(new ElfFile(xinu.dump()));

/**
 * Two holes in the heap, a pool with a buffer in use, an empty pool with a waiter, a sleeper, and a
 * process that has written five pages into three frames.
 */
export function scene(options = {}) {
  const xinu = boot({ frames: 3, ...options });
  const blocks = [40, 64, 24, 128, 16].map((bytes) => xinu.getmem(bytes));
  const buffer = xinu.getbuf(xinu.mkbufpool(16, 3));
  xinu.getbuf(xinu.mkbufpool(8, 1));
  xinu.freemem(blocks[1], 64);
  xinu.freemem(blocks[3], 128);

  function* waiter(sys) {
    yield* sys.getbuf(1);
  }
  function* pager(sys) {
    const heap = yield* sys.vgetmem(5 * NBPG);
    for (let page = 0; page < 5; page++) yield* sys.store("u32", heap + page * NBPG, 0xa0 + page);
    yield* sys.sleep(100);
  }
  xinu.resume(xinu.create(waiter, 1024, 30, "waiter"));
  xinu.resume(xinu.vcreate(pager, 1024, 8, 30, "pager"));
  xinu.sleepms(50);
  return { xinu, blocks, buffer };
}
