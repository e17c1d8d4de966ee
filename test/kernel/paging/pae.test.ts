import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { boot, NBPG, runFiles } from "xinu-mem";
import { identityTablePages } from "../../../kernel/paging/paginginit.ts";
import { PAE, TWO_LEVEL } from "../../../machine/table-format.ts";
import { ROOT, runC } from "../../support/command.ts";
import { installed } from "../../support/installed.ts";

const MIB = 2 ** 20;
const GIB = 2 ** 30;
/** A root, a directory and eight tables. */
const AT_BOOT = 10;

test.each([
  [16, 5, AT_BOOT],
  [20, 6, 12],
  [512, 129, 258],
])("an identity map of %i MiB takes %i table pages, or %i with PAE", (mib, ...pages) => {
  const memory = mib * MIB;
  expect([TWO_LEVEL, PAE].map((format) => identityTablePages(format, memory))).toEqual(pages);
  expect([false, true].map((pae) => boot({ pae, memory, frames: 4 }).stats.tablePagesInUse)).toEqual(pages);
});

test("a second directory is needed only past 1 GiB", () => {
  expect([GIB, GIB + 4 * MIB].map((bytes) => identityTablePages(PAE, bytes))).toEqual([514, 517]);
});

test("a middle directory comes with its first table, and goes with its last", () => {
  const xinu = boot({ pae: true, frames: 1 });
  const held = [];
  function* reader(sys) {
    const heap = yield* sys.vgetmem(2 * GIB + NBPG);
    held.push(xinu.stats.tablePagesInUse - AT_BOOT);
    // With one frame, each read evicts the page before it, which is clean and so leaves no entry.
    for (const offset of [0, GIB, GIB + 2 * MIB, 2 * GIB, 0]) {
      yield* sys.load("u32", heap + offset);
      held.push(xinu.stats.tablePagesInUse - AT_BOOT);
    }
  }
  xinu.resume(xinu.vcreate(reader, 1024, (2 * GIB) / NBPG + 1, 30, "reader"));
  xinu.sleepms(100);
  expect([held, xinu.stats.tablePagesInUse]).toEqual([[2, 3, 4, 4, 4, 3], AT_BOOT]);
});

test.each([false, true])("a process killed at any moment gives back all, with tagging %s", (tlbTagged) => {
  const xinu = boot({ pae: true, frames: 2, tlbTagged, check: false });
  let rounds = 0;
  function* writer(sys) {
    const heap = yield* sys.vgetmem(3 * GIB + NBPG);
    const stamp = (yield* sys.getpid()) * 1000;
    for (let round = 0; ; round++, rounds++)
      for (let gib = 0; gib < 4; gib++) {
        expect(yield* sys.load("u32", heap + gib * GIB)).toBe(round && stamp + round + gib);
        yield* sys.store("u32", heap + gib * GIB, stamp + round + gib + 1);
      }
  }
  for (let wait = 0; wait < 40; wait++) {
    const pids = [0, 1].map(() => xinu.vcreate(writer, 1024, (3 * GIB) / NBPG + 1, 10, "writer"));
    for (const pid of pids) xinu.resume(pid);
    xinu.sleepms(wait);
    for (const pid of pids) xinu.kill(pid);
    expect(xinu.stats).toMatchObject({ tablePagesInUse: AT_BOOT, framesInUse: 0, swapSlotsInUse: 0 });
  }
  expect(rounds).toBeGreaterThan(40);
});

describe.skipIf(!installed("gcc"))("C programs", () => {
  const folder = join(ROOT, "test/programs/paging");
  const programs = readdirSync(folder).filter((name) => name.endsWith(".c"));

  test.each(programs)("%s prints and faults as it does with two levels", async (name) => {
    const beside = (suffix) => readFileSync(join(folder, name.replace(/\.c$/, suffix)), "utf8");
    const frames = Number(/--frames (\d+)/.exec(beside(".args"))[1]);
    const two = await runFiles([join(folder, name)], { frames });
    const three = await runFiles([join(folder, name)], { frames, pae: true });
    const { faults, evictions, writebacks } = two.stats;
    expect(three).toMatchObject({
      output: beside(".out"),
      findings: two.findings,
      stats: { faults, evictions, writebacks, tablePagesInUse: AT_BOOT },
    });
  });

  test.each([false, true])("flipping CR4.PAE under the kernel is diagnosed, with pae: %s", async (pae) => {
    const source = `process main(void) {
      uint32 cr4;
      asm volatile("mov %%cr4, %0" : "=r"(cr4));
      kprintf("%x", cr4);
      asm volatile("mov %0, %%cr4" : : "r"(cr4 ^ 0x20));
      kprintf("survived");
    }`;
    const { output, findings } = await runC(source, { pae });
    expect([output.split("\n")[0], findings[0].kind]).toEqual([pae ? "20" : "0", "invalid-address"]);
  });
});
