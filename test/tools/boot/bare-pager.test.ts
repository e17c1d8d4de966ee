// The checks of paging on a kernel that has none of Xinu's names. Each case is an edit of pager.c.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { GCC_FLAGS, KERNELS } from "../../machine/pc/support.ts";
import { folderWith } from "../../support/command.ts";
import { installed } from "../../support/installed.ts";
import { boot, marksIn } from "./support.ts";

const PAGER = readFileSync(join(KERNELS, "pager.c"), "utf8");
const PRINT = '\tkprintf("sum';
const READ = "sum * 3 + heap[i * 1024];";
const MAP = "FRAME(frame) | PRESENT | WRITABLE;";
const FILL = "copy(FRAME(frame), store[owner[frame]]);";
const FRAME = "(0x300000 + (n) * 4096)";

const mark = (text, kind) => [text, `${text} /* BUG: ${kind} */`];
const atEnd = (statements) => [PRINT, `\t${statements}\n${PRINT}`];

const CASES = {
  "a page is freed by clearing its slot": [
    atEnd("for (i = 0; i < 1024; i++) store[0][i] = 0; sum += heap[0];"),
  ],
  "a word of the store is changed": [atEnd("store[1][0] = 77; sum += heap[1024];")],
  "a page is written through a second entry": [
    atEnd("table[20] = table[7]; heap[20 * 1024] = 5; sum += heap[7 * 1024];"),
  ],
  "a table is filled in through a mapping made for the purpose": [
    atEnd(`table[30] = (uint32)FRAME(5) | PRESENT | WRITABLE;
      for (i = 0; i < 1024; i++) heap[30 * 1024 + i] = i == 0 ? (uint32)FRAME(6) | PRESENT : 0;
      directory[5] = (uint32)FRAME(5) | PRESENT;
      sum += heap[1024 * 1024];`),
  ],
  "two pages have one slot": [["copy(store[page],", "copy(store[page / 2],"], mark(READ, "page-corrupted")],
  "a frame is handed out again as it stands": [
    ["table[page] = 0;", ""],
    [FILL, ""],
    mark(MAP, "frame-mapped-twice"),
  ],
  "a frame lies in the stack": [
    [FRAME, `((n) == 2 ? ((uint32)__builtin_frame_address(0) - 20000) & ~4095 : ${FRAME})`],
    mark(MAP, "frame-mapped-twice"),
  ],
  "invlpg is given a variable": [
    ['"invlpg (%0)" : : "r"(HEAP + page * 4096)', '"invlpg %0" : : "m"(page)'],
    mark("table[page] = 0;", "stale-tlb"),
  ],
  "a use bit is cleared with no flush": [
    atEnd("table[7] &= ~0x20; /* BUG: stale-tlb */\n\tsum += heap[7 * 1024];"),
  ],
};

describe.skipIf(!installed("gcc"))("in a bare pager", () => {
  test.each(Object.entries(CASES))("%s", (_, edits) => {
    const source = edits.reduce((text, [before, after]) => {
      expect(text).toContain(before);
      return text.replace(before, after);
    }, PAGER);
    const folder = folderWith({ "pager.c": source });
    execFileSync("gcc", [...GCC_FLAGS, "-I", KERNELS, "-o", "xinu.elf", "pager.c"], {
      cwd: folder,
      stdio: "pipe",
    });
    const { outcome, findings } = boot(folder);
    expect([outcome, findings.map(({ kind, line }) => ({ kind, line }))]).toEqual([
      "completed",
      marksIn(source),
    ]);
  });
});
