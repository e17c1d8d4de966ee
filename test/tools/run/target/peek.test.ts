import { expect, test } from "vitest";
import { observe } from "../../../../kernel/core/events.ts";
import { CapturedRun } from "../../../../tools/library/run.ts";
import { pageBytes, peekWord } from "../../../../tools/run/target/peek.ts";
import { readMemory } from "../../../../tools/watch/gdb/memory.ts";

import { FILE, HEAP, PAGE, PAGES, SMALL, scene } from "../../../support/forking-scene.ts";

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
        file: [0, 3].map((page) => readMemory(run.target, pid, FILE + page * PAGE, 2).toString()),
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
