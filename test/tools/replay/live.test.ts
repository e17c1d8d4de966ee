import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { NBPG } from "xinu-mem";
import { POLICIES } from "../../../kernel/paging/policies/index.ts";
import { CapturedRun } from "../../../tools/library/run.ts";
import { loadProgram } from "../../../tools/load/load.ts";
import { recordTrace } from "../../../tools/run/trace-out.ts";
import { folderWith } from "../../support/command.ts";
import { installed } from "../../support/installed.ts";
import { rowsOf, seeded } from "./traces.ts";

const TIMELESS = POLICIES.map(({ name }) => name).filter((name) => name !== "aging");
const SETTINGS = { chances: 3, window: 12, seed: 9 };

/** Runs a program live with each policy, and replays the trace of each run. */
async function expectSameCounts(program, frameCounts, hasJoins) {
  for (const policy of TIMELESS)
    for (const frames of frameCounts) {
      const live = new CapturedRun(program, { ...SETTINGS, policy, frames });
      let text = "";
      const flush = recordTrace(live, (chunk) => (text += chunk));
      const { outcome, stats } = live.result();
      flush();
      const references = [...text.matchAll(/^(\+?)([RW]) 1 (\w{5})/gm)].map(([, plus, kind, page]) => ({
        page: Number.parseInt(page, 16),
        write: kind === "W",
        joined: plus === "+",
      }));
      expect([outcome, stats.writebacks > 0, text.includes("+")]).toEqual(["completed", true, hasJoins]);
      const [row] = await rowsOf(references, [policy], [frames], SETTINGS);
      expect(row).toMatchObject({ policy, frames, faults: stats.faults, writebacks: stats.writebacks });
    }
}

test.each([
  ["within pages", false, [1, 2, 5, 9]],
  ["across pages", true, [2, 3, 5, 9]],
])("a TypeScript program's accesses %s replay as they ran", async (_, straddles, frameCounts) => {
  function* user(sys) {
    const draw = seeded(3);
    const heap = yield* sys.vgetmem(13 * NBPG);
    for (let turn = 0; turn < 400; turn++) {
      const address = heap + draw(draw(3) ? 12 : 3) * NBPG + (straddles && draw(3) === 0 ? NBPG - 2 : 64);
      yield* draw(3) ? sys.load("u32", address) : sys.store("u32", address, turn);
    }
  }
  function* main(sys) {
    yield* sys.resume(yield* sys.vcreate(user, 1024, 13, 30, "user"));
  }
  await expectSameCounts({ main }, frameCounts, straddles);
});

describe.skipIf(!installed("gcc"))("a C program", () => {
  const source = (statement) => `#include <xinu.h>
    uint32 seed = 1;
    uint32 draw(uint32 limit) { seed = seed * 1103515245 + 12345; return (seed >> 16) % limit; }
    char *place(char *heap) { return heap + (1 + draw(10)) * 4096 - (draw(2) ? draw(12) : 100); }
    process user(void) {
      char *heap = vgetmem(12 * 4096);
      for (int turn = 0; turn < 200; turn++) {
        char *from = place(heap), *to = place(heap);
        int count = draw(6);
        ${statement};
      }
      return OK;
    }
    process main(void) { resume(vcreate(user, 4096, 12, 30, "user", 0)); return OK; }`;

  test.each([
    ["loads and stores", "*(int *)to = *(int *)from", [2, 3, 7]],
    ["updates in place", 'asm volatile("addl $1, (%0)" : : "r"(to) : "memory"); count = *from', [2, 3, 7]],
    ["copies words", 'asm volatile("rep movsl" : "+S"(from), "+D"(to), "+c"(count) : : "memory")', [4, 5, 8]],
    ["copies bytes", 'asm volatile("rep movsb" : "+S"(from), "+D"(to), "+c"(count) : : "memory")', [2, 3, 7]],
    [
      "compares",
      'asm volatile("repe cmpsl" : "+S"(from), "+D"(to), "+c"(count) : : "memory"); *to = 0',
      [4, 7],
    ],
    [
      "calls the library",
      'sprintf(to, "%d", turn); memcpy(from, to, count); kprintf(to); ++*(int *)from',
      [2, 3, 7],
    ],
  ])("that %s replays as it ran", async (_, statement, frameCounts) => {
    const file = join(folderWith({ "main.c": source(statement) }), "main.c");
    await expectSameCounts(await loadProgram([file], {}, () => {}), frameCounts, true);
  });
});
