// What the observers of a run say under --unix.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { observe } from "../../../kernel/events.ts";
import { entryOf } from "../../../kernel/paging/frame-entries.ts";
import { frameState } from "../../../kernel/paging/frames.ts";
import { FR_FREE, FR_MAPPED } from "../../../kernel/paging/layouts.ts";
import { PTE_ACCESSED, PTE_DIRTY } from "../../../machine/page-table.ts";
import { explain } from "../../../tools/commentary/explain.ts";
import { readMemory, writeMemory } from "../../../tools/gdb/memory.ts";
import { readArgs } from "../../../tools/grade/args-file.ts";
import { CapturedRun } from "../../../tools/library/run.ts";
import { pageBytes, peekWord } from "../../../tools/live/peek.ts";
import { folderWith, ROOT, xinuMem } from "../../support/command.ts";
import { installed } from "../../support/installed.ts";
import { debug } from "../gdb/debug.ts";
import { record, replay } from "../page/pages.ts";

const [PAGE, PAGES] = [4096, 16];
const [READ_WRITE, SHARED, PRIVATE_ANONYMOUS, O_RDWR] = [3, 1, 0x22, 2];
const HEAP = 0x01000000;
const FILE = HEAP + PAGES * PAGE;
const SMALL = { frames: 12, files: { data: "d".repeat(4 * PAGE) } };

function* sweep(sys, first) {
  for (let page = 0; page < PAGES - 1; page++) yield* sys.store("u32", HEAP + page * PAGE, first + page);
}

function* child(sys) {
  yield* sys.load("u32", HEAP + (PAGES - 2) * PAGE);
  yield* sweep(sys, 200);
}

/** Leaves pages in frames, in swap, in a file and untouched, and then forks. */
function* scene(sys) {
  yield* sys.mmap(0, PAGES * PAGE, READ_WRITE, PRIVATE_ANONYMOUS, -1, 0);
  yield* sys.mmap(0, 4 * PAGE, READ_WRITE, SHARED, yield* sys.open("data", O_RDWR), 0);
  yield* sys.store("u8", FILE, 0x65);
  yield* sys.load("u8", FILE + PAGE);
  yield* sys.free_pages(yield* sys.alloc_pages(1, 0), 0);
  yield* sweep(sys, 100);
  yield* sys.waitpid(yield* sys.fork(child));
  yield* sweep(sys, 300);
}

function explained(main, options) {
  const run = new CapturedRun({ main }, options);
  const lines = [];
  explain(run.kernel, (line) => lines.push(line));
  return { lines, count: (pattern) => lines.filter((line) => pattern.test(line)).length, ...run.finish() };
}

test("a child's pages are seen wherever they are, and looking changes nothing", () => {
  const run = new CapturedRun({ main: scene }, SMALL);
  const { kernel } = run;
  let seen: unknown;
  observe(kernel.on, {
    forked: (_, pid) => {
      const before = Buffer.from(kernel.ram.bytes);
      seen = {
        words: Array.from({ length: PAGES }, (_, page) => peekWord(kernel, pid, HEAP + page * PAGE)),
        straddling: peekWord(kernel, pid, HEAP + PAGE - 1),
        file: [0, 3].map((page) => readMemory(kernel, pid, FILE + page * PAGE, 2).toString()),
        beyond: pageBytes(kernel, pid, FILE + 4 * PAGE),
        unchanged: before.equals(kernel.ram.bytes),
      };
    },
  });
  run.finish();
  expect(seen).toEqual({
    words: [...Array.from({ length: PAGES - 1 }, (_, page) => 100 + page), 0],
    straddling: 101 << 8,
    file: ["ed", "dd"],
    beyond: undefined,
    unchanged: true,
  });
});

test("a debugger's write to a clean page outlives eviction", () => {
  let kept: unknown;
  function* main(sys) {
    yield* sys.mmap(0, (PAGES + 1) * PAGE, READ_WRITE, PRIVATE_ANONYMOUS, -1, 0);
    yield* sys.load("u8", FILE);
    expect(writeMemory(run.kernel, 2, FILE, Uint8Array.of(9))).toBe(true);
    for (const first of [0, 1]) yield* sweep(sys, first);
    expect(writeMemory(run.kernel, 2, FILE, Uint8Array.of(1))).toBe(false);
    kept = yield* sys.load("u8", FILE);
  }
  const run = new CapturedRun({ main }, SMALL);
  run.result();
  expect(kept).toBe(9);
});

describe("--explain", () => {
  test.each(["policy", "bsd"])("agrees with the kernel's counts, with %s reclaim", (reclaim) => {
    const { count, stats } = explained(scene, { ...SMALL, reclaim });
    const told = {
      copies: count(/gets its own copy/),
      zeroFills: count(/filled with zeros/),
      swapReads: count(/anonymous page .* is read from swap/),
      fileReads: count(/of the file "data" is read from its file/),
      swapWrites: count(/anonymous page .* written to swap/),
      fileWrites: count(/page 0 of the file "data" .* written to its file/),
    };
    expect(stats.unix).toMatchObject({ ...told, daemonRuns: count(/pageout daemon/) });
    expect([count(/^page fault/), count(/is reclaimed/)]).toEqual([stats.faults, stats.evictions]);
    expect(
      Math.min(...Object.values(told), count(/^fork/), count(/minor fault/), count(/so it is dropped/)),
    ).toBeGreaterThan(0);
  });

  test("tells of disk errors and of load control", () => {
    function* main(sys) {
      yield* sys.mmap(0, PAGES * PAGE, READ_WRITE, PRIVATE_ANONYMOUS, -1, 0);
      for (let count = 0; count < 3; count++)
        yield* sys.fork(function* (own) {
          for (let lap = 0; lap < 150; lap++) yield* sweep(own, lap);
        });
    }
    const { count, stats } = explained(main, {
      frames: 24,
      diskLatency: 5,
      loadControl: true,
      writeErrors: 0.1,
    });
    const told = {
      failedWrites: count(/could not be written/),
      swapOuts: count(/swaps out/),
      swapIns: count(/back in/),
    };
    expect(stats.unix).toMatchObject(told);
    expect(Math.min(...Object.values(told))).toBeGreaterThan(0);
  });
});

test("the page of a run draws the frames as they are, and changes nothing", () => {
  const truths = [];
  const { data, report } = record(scene, SMALL, ({ kernel }) =>
    observe(kernel.on, {
      pageFault: () => {
        const used = Array.from({ length: SMALL.frames }, (_, frame) => frame).filter(
          (frame) => frameState(kernel, frame) !== FR_FREE,
        );
        truths.push(
          used.map((frame) => {
            const entry = frameState(kernel, frame) === FR_MAPPED ? entryOf(kernel, frame) : 0;
            return [frame, (entry & PTE_ACCESSED) !== 0, (entry & PTE_DIRTY) !== 0];
          }),
        );
      },
    }),
  );
  const steps = [...replay(data, "frame")];
  const atFaults = steps.filter(([{ caption }]) => caption.startsWith("Page fault"));
  expect(atFaults.map(([, frames]) => frames.map(({ frame, use, modify }) => [frame, use, modify]))).toEqual(
    truths,
  );
  const held = new Set(steps.flatMap(([, frames]) => frames.map(({ holds }) => holds?.join(" ").trim())));
  expect(held).toEqual(new Set([undefined, "a slab", "alloc_pages", "page 0 data", "page 1 data"]));
  expect(report).toEqual(new CapturedRun({ main: scene }, SMALL).finish());
});

test("--file in an .args file is taken from that file's folder", () => {
  const folder = folderWith({ "t.args": "--file a.txt --file=n=b.c --file n=b.c --file x=y", "x=y": "" });
  const [a, b, odd] = ["a.txt", "b.c", "x=y"].map((name) => join(folder, name));
  expect(readArgs(join(folder, "t.args"))).toEqual([
    "--file",
    a,
    `--file=n=${b}`,
    "--file",
    `n=${b}`,
    "--file",
    odd,
  ]);
});

describe.skipIf(!installed("gcc"))("the command", () => {
  test("--strace names flags and shows both returns of fork, and a trace can be replayed", () => {
    const folder = folderWith();
    const { stderr } = xinuMem(folder, [
      "run",
      join(ROOT, "examples/fork.c"),
      "--unix",
      "--strace",
      "--trace-out",
      "t",
    ]);
    expect(stderr).toContain("PROT_READ|PROT_WRITE, MAP_PRIVATE|MAP_ANONYMOUS, -1, 0) = 0x01000000");
    expect(stderr).toContain('open("note", O_RDWR|O_CREAT) = 3');
    expect(stderr).toMatch(/\[pid 3\] \.\.\. .*fork\(\) = 0\n.*\[pid 2\] \.\.\. .*fork\(\) = 3\n/s);
    const [replayed] = JSON.parse(
      xinuMem(folder, ["replay", "t", "--frames", "9", "--policy", "lru", "--json"]).stdout,
    );
    // The parent's stack and private page, and the child's with the file's.
    expect(replayed.faults).toBe(5);
  });

  test.skipIf(!installed("gdb"))(
    "gdb reads a child's unmapped pages, and may not write shared ones",
    async () => {
      const { gdb, run } = await debug(
        `#include <unix.h>
      void stop(void) {}
      int main() { int *p = mmap(NULL, NBPG, 3, MAP_PRIVATE | MAP_ANON, -1, 0), child;
        *p = 41;
        if ((child = fork())) waitpid(child);
        else { sleepms(1); stop(); ++*p; stop(); }
        kprintf("%d\\n", *p); }`,
        [
          "break stop",
          "continue",
          "up",
          "print *p",
          "set var *p = 1",
          "info threads",
          "continue",
          "up",
          "set var *p += 8",
          "continue",
        ],
        ["--unix"],
      );
      expect(gdb).toMatch(/in main \(\) at main.c:6.*= 41\n.*Cannot access memory.*waits for pid 3/s);
      expect(run.stdout).toMatch(/^50\n41\n/);
    },
  );
});
