import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as library from "xinu-mem";
import { boot, layouts, run, runFiles, symbols, UsageError } from "xinu-mem";
import { KERNEL_VARIABLES, OPTIONAL_VARIABLES } from "../../../kernel/include/globals.ts";
import { FAREWELL, ROOT } from "../../support/command.ts";

test("the exports are the ones that were promised", () => {
  const functions = "boot run runFiles UsageError layouts symbols";
  const constants = `OK SYSERR TIMEOUT NULL CONSOLE NPROC NSEM NBPOOLS BP_MINB BP_MAXB BP_MAXN MINSTK INITSTK
    INITPRIO DEFER_START DEFER_STOP NBPG GCA FIFO SC NTH_CHANCE ENHANCED_SC AGING LINUX_AGING RANDOM LRU LFU WSCLOCK
    PROT_NONE PROT_READ PROT_WRITE PROT_EXEC MAP_SHARED MAP_PRIVATE MAP_FIXED MAP_ANONYMOUS O_RDONLY O_WRONLY O_RDWR
    O_CREAT O_TRUNC O_APPEND SEEK_SET SEEK_CUR SEEK_END ZONE_DMA ZONE_NORMAL ZONE_HIGH MAX_ORDER PAGE_ZERO PAGE_SWAP
    PAGE_FILE DEV_SWAP DEV_FILES
    EOF NPORTS PT_MSGS MAXMARK TC_NEXTC TC_MODER TC_MODEC TC_MODEK TC_ICHARS TC_ECHO TC_NOECHO`;
  expect(Object.keys(library).sort()).toEqual(`${functions} ${constants}`.split(/\s+/).sort());
});

test("the types that are exported are the ones that the manual lists", () => {
  const read = (path) => readFileSync(join(ROOT, path), "utf8");
  const exported = [
    ...(read("tools/library/index.ts") + read("tools/library/api.ts")).matchAll(
      /\btype (?:\{([^}]*)\}|(\w+))/g,
    ),
  ].flatMap(([, several, one]) => (several ?? one).match(/\w+/g));
  const [, table] = read("docs/api.md").split("## Types");
  expect(exported.sort()).toEqual(table.match(/(?<=`)\w+(?=`)/g).sort());
});

test("RAM is one SharedArrayBuffer of 16 MiB, laid out at boot as real Xinu's is", () => {
  const { ram } = boot();
  expect([ram.buffer instanceof SharedArrayBuffer, ram.buffer.byteLength]).toEqual([true, 16 << 20]);
  const stackOf = (pid) => ram.u32(symbols.proctab + pid * layouts.procent.size + layouts.procent.prstkbase);
  expect([stackOf(0), stackOf(2), ram.i32(symbols.currpid)]).toEqual([0x003ffffc, 0x003edffc, 2]);
});

test("a direct call that blocks lets the other processes run", () => {
  const xinu = boot();
  const pool = xinu.mkbufpool(16, 1);
  const buffer = xinu.getbuf(pool);
  function* later(sys) {
    yield* sys.sleep(5);
    yield* sys.kprintf("freeing");
    yield* sys.freebuf(buffer);
  }
  xinu.resume(xinu.create(later, 1024, 10, "later"));
  expect([xinu.getbuf(pool), xinu.output, xinu.stats.milliseconds]).toEqual([buffer, "freeing", 5000]);
  expect(xinu.run().output).toBe(`freeing${FAREWELL}`);
  expect(() => xinu.getpid()).toThrow("already run to its end");
});

test("a direct call that can never return throws", () => {
  const xinu = boot();
  expect(() => xinu.receive()).toThrow(/"deadlock".*waits for a message/);
});

test("an assertion inside a process fails the test", () => {
  expect(() =>
    run(function* () {
      expect(1).toBe(2);
    }),
  ).toThrow("expected 1 to be 2");
});

test("a bad setting or file is a UsageError", async () => {
  expect(() => boot({ frames: 0 })).toThrow(
    new UsageError("frames must be a whole number from 1 to 262144, not 0"),
  );
  expect(() => boot({ frame: 4 })).toThrow(new UsageError("there is no option frame"));
  await expect(runFiles(["missing.ts"])).rejects.toThrow(UsageError);
});

test("a large machine keeps its tables above the frames", () => {
  const xinu = boot({ frames: 100_000, memory: 64 << 20 });
  expect(xinu.getmem(60 << 20)).toBe(0x100000);
  function* user(sys) {
    const heap = yield* sys.vgetmem(8);
    yield* sys.store("u32", heap, 5);
    expect([heap, xinu.ram.u32(64 << 20)]).toEqual([64 << 20, 5]);
  }
  xinu.resume(xinu.vcreate(user, 1024, 1, 30, "user"));
  expect(xinu.run().stats.faults).toBe(1);
});

test("symbols has each variable that C can name, at its address", () => {
  const optional = Object.entries(OPTIONAL_VARIABLES).map(([name, { address }]) => ({ name, address }));
  const all = [...KERNEL_VARIABLES, ...optional];
  expect(symbols).toEqual(Object.fromEntries(all.map(({ name, address }) => [name, address])));
});
