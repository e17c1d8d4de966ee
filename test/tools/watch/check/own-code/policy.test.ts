import { describe, expect, test } from "vitest";
import { COMPILERS } from "../../../compile/workbench.ts";
import { runMain } from "./sources.ts";

const WORK = `process work(void) {
  int *pages = (int *)vgetmem(9 * NBPG), sum = 0;
  for (uint32 i = 0, seed = 1; i < 300; i++) {
    int *word = pages + ((seed = seed * 69069 + 1) >> 16) % 9 * (NBPG / 4);
    if (i % 3 == 0) *word += i; else sum += *word;
  }
  kprintf("%d %d", sum, get_faults());
}`;
const run = (policy, pae = false) =>
  runMain(
    policy
      ? { "policy.c": `#include <xinu.h>\nint32 choose_victim(pt_t *entries[], int32 nframes) { ${policy} }` }
      : {},
    'resume(vcreate(work, 4096, 9, 20, "work", 0));',
    { frames: 4, pae },
    WORK,
  );
const clock = (save) => `static int32 hand;
  for (;;) {
    int32 frame = hand;
    pt_t *entry = entries[frame];
    hand = (hand + 1) % nframes;
    if (entry == NULL) continue;
    if (!entry->pt_acc) return frame;
    if (entry->pt_dirty) { entry->pt_dirty = 0; ${save} } else entry->pt_acc = 0;
  }`;

describe.skipIf(!COMPILERS[0].present)("choose_victim", () => {
  test("as the global clock, does just what ours does", async () => {
    const [own, ours] = [await run(clock("entry->pt_avail |= PT_SAVED_DIRTY;")), await run()];
    expect(own).toMatchObject({ output: ours.output, findings: [] });
    expect((await run("return 0;")).output).not.toBe(ours.output);
  });

  test("works on PAE's entries unchanged", async () => {
    const own = await run(clock("entry->pt_avail |= PT_SAVED_DIRTY;"), true);
    expect(own).toMatchObject({ output: (await run()).output, findings: [] });
  });

  test.each([
    [clock(""), /cleared pt_dirty without saving it/],
    ["return nframes;", /returned 4, and the frames are 0 to 3/],
    ["entries[0]->pt_pres = 0; return 0;", /changed a field of entries\[0\]/],
    ["sleepms(1); return 0;", /must not block/],
    [
      "for (int i = 0;; i++) *(volatile int *)(0x1000000 + i * NBPG);",
      /touched a page that is not in memory/,
    ],
  ])("is told of its mistake %#", async (policy, message) => {
    const { findings } = await run(policy);
    expect(findings[0]).toMatchObject({
      kind: "bad-policy",
      process: "work",
      message: expect.stringMatching(message),
    });
  });
});
