import { expect, test } from "vitest";
import { CapturedRun } from "../../../../tools/library/run.ts";
import { writeMemory } from "../../../../tools/watch/gdb/memory.ts";
import {
  FILE,
  PAGE,
  PAGES,
  PRIVATE_ANONYMOUS,
  READ_WRITE,
  SMALL,
  sweep,
} from "../../../support/forking-scene.ts";
import { installed } from "../../../support/installed.ts";
import { debug } from "./debug.ts";

test("a debugger's write to a clean page outlives eviction", () => {
  let kept: unknown;
  function* main(sys) {
    yield* sys.mmap(0, (PAGES + 1) * PAGE, READ_WRITE, PRIVATE_ANONYMOUS, -1, 0);
    yield* sys.load("u8", FILE);
    expect(writeMemory(run.target, 2, FILE, Uint8Array.of(9))).toBe(true);
    for (const first of [0, 1]) yield* sweep(sys, first);
    expect(writeMemory(run.target, 2, FILE, Uint8Array.of(1))).toBe(false);
    kept = yield* sys.load("u8", FILE);
  }
  const run = new CapturedRun({ main }, SMALL);
  run.result();
  expect(kept).toBe(9);
});

test.skipIf(!installed("gcc") || !installed("gdb"))(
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
