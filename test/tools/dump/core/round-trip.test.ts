import { expect, test } from "vitest";
import { boot, NPROC, OK, run } from "xinu-mem";
import { liveDump } from "../../../../tools/dump/core/live.ts";
import { writeCore } from "../../../../tools/dump/core/write-core.ts";
import { CapturedRun } from "../../../../tools/library/run.ts";
import { open } from "./core-files.ts";

function* pager(sys) {
  const heap = yield* sys.vgetmem(12 * 4096);
  for (let page = 0; page < 12; page++) yield* sys.store("i32", heap + page * 4096, page % 3);
  yield* sys.memdump("paged é");
  yield* sys.receive();
}

function* main(sys) {
  const pool = yield* sys.mkbufpool(16, 1);
  yield* sys.getbuf(pool);
  yield* sys.resume(yield* sys.vcreate(pager, 4096, 16, 30, "pager"));
  yield* sys.getbuf(pool);
}

test.each([
  ["the default machine", {}],
  ["swap in use", { frames: 3 }],
  ["no checker", { frames: 3, check: false }],
  ["RAM above the identity map", { memory: 16 << 20, frames: 45_000 }],
])("a dump reads back as the machine was, with %s", (_, options) => {
  const machine = new CapturedRun({ main }, options);
  machine.finish();
  const { ram, backtrace, ...live } = liveDump(machine, "why");
  const { ram: readRam, backtrace: readBacktrace, ...read } = open(new Uint8Array(writeCore(machine, "why")));
  expect(read).toEqual(live);
  expect(Buffer.compare(readRam.bytes, ram.bytes)).toBe(0);
  for (let pid = 0; pid < NPROC; pid++) expect(readBacktrace(pid)).toEqual(backtrace(pid));
  expect(readBacktrace(3)[0].function).toBe("pager");
  expect(read.run.pools).toHaveLength(1);
  expect(read.run.allocations === null).toBe(options.check === false);
});

test("the same run gives the same bytes, and is the same run without its dumps", () => {
  const dumps = [];
  const onDump = (bytes, label) => dumps.push({ bytes, label });
  const [first, second, plain] = [{ onDump }, { onDump }, {}].map((extra) =>
    run(main, { frames: 3, ...extra }),
  );
  expect([first, second]).toEqual([plain, plain]);
  expect(dumps.map(({ label }) => label)).toEqual(["paged é", "paged é"]);
  expect(Buffer.compare(dumps[0].bytes, dumps[1].bytes)).toBe(0);
});

test("a booted machine can be dumped between calls, and zeros take no room", () => {
  const xinu = boot();
  const block = xinu.getmem(1 << 20);
  xinu.store("u32", block + 500_000, 0xfeedface);
  expect(xinu.memdump("unheard")).toBe(OK);
  const bytes = xinu.dump();
  expect(bytes.length).toBeLessThan(100_000);
  expect(open(bytes).ram.u32(block + 500_000)).toBe(0xfeedface);
});

test("a machine whose tables are all overwritten can be dumped", () => {
  const xinu = boot();
  xinu.ram.bytes.fill(0xa5, 0, 1 << 20);
  expect(open(xinu.dump()).ram.u32(0x10000)).toBe(0xa5a5a5a5);
});

test("a process that threw keeps its backtrace", () => {
  function* thrower(sys) {
    yield* sys.getpid();
    throw new Error("no");
  }
  const machine = new CapturedRun({ main: thrower }, {});
  machine.finish();
  expect(open(writeCore(machine, "")).backtrace(2)[0].function).toBe("thrower");
});
