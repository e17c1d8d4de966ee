// Each allocator in allocators/ is correct as it stands, and most have a bug for each -DBUG=n. The workloads check
// the contents of their own blocks, so "bad 0" does not depend on the checker.
import { describe, expect, test } from "vitest";
import { COMPILERS } from "../../../compile/workbench.ts";
import { ALLOCATORS, runAllocator, runOnAllocator } from "./sources.ts";

// biome-ignore format: a table
const CORRECT = [
  "best-fit", "boundary-tags", "buddy", "bump", "collector", "collector DIRECT", "header", "next-fit", "offsets",
  "poison", "segregated", "segregated BATCH", "slabs",
];

// The last column is whether one write is to blame. Its line has the comment `blame n`.
// biome-ignore format: one bug to a line
const BUGS = [
  ["best-fit", 1, /freemem did not coalesce/, false],
  ["best-fit", 2, /goes round in a circle/, true],
  ["boundary-tags", 1, /getmem returned .* already in use/, false],
  ["buddy", 1, /getmem returned .* already in use/, false],
  ["bump", 1, /getmem returned .* too small/, false],
  ["header", 1, /freemem lost 8 bytes/, false],
  ["header", 2, /freemem refused the 4096-byte stack/, false],
  ["next-fit", 1, /getmem lost 8 bytes/, true],
  ["next-fit", 2, /getmem left memlist.mlength/, true],
  ["next-fit", 3, /freemem refused a \d+-byte block/, false],
  ["poison", 1, /freemem (broke the free list|wrote at)/, true],
  ["poison", 2, /freemem lost/, false],
  ["segregated", 1, /getmem returned .* already in use/, false],
  ["segregated", 2, /getmem returned .* already in use/, false],
  ["segregated BATCH", 2, /getmem returned .* already in use/, false],
  ["slabs", 1, /freemem made a free block overlap/, false],
];

const WORKLOADS = ["workload.c", "processes.c"];

/** Every case under every build would take minutes, so the cases are shared out among these. */
const BUILDS = ["0", "2"].flatMap((optimize) => COMPILERS.map((compiler) => ({ ...compiler, optimize })));

/** Asks for blocks until the allocator hands out the freed one again. */
const REUSE = `char *reuse(char *old) {
  for (int i = 0; i < 9; i++) freemem(getmem(200), 200);
  for (int i = 0; i < 20; i++) { char *p = getmem(24); if (p == old) return p; }
  panic("not reused"); return NULL;
}`;

const PROGRAM_BUGS = `char *a = getmem(24), *b = getmem(24), *c = getmem(24);
*b = a[24];
freemem(b, 24);
*reuse(b) = 1;
*c = b[9];
freemem(b, 24);`;

const summary = ({ findings }) => findings.map(({ kind, line }) => `${kind} ${line}`);

for (const [turn, { cc, optimize, present }] of BUILDS.entries())
  describe.skipIf(!present)(`allocators under ${cc} -O${optimize}`, () => {
    const build = { cc, optimize };

    // Each allocator meets both compilers, both levels and both workloads.
    const correct = CORRECT.filter((_, i) => (turn === 0 || turn === 3) === (i % 2 === 0));
    test.each(correct)("%s draws no finding", async (allocator) => {
      expect(await runAllocator(allocator, WORKLOADS[turn % 2], build)).toMatchObject({
        outcome: "completed",
        output: expect.stringMatching(/^bad 0\n/),
        findings: [],
      });
    });

    const bugs = BUGS.filter((_, i) => i % BUILDS.length === turn);
    test.each(bugs)("%s is blamed for its bug %d", async (allocator, bug, message, isWrite) => {
      const result = await runAllocator(`${allocator} BUG=${bug}`, "workload.c", { ...build, maxSteps: 5e6 });
      const file = `${allocator.split(" ")[0]}.c`;
      const line = ALLOCATORS[file].split("\n").findIndex((text) => text.includes(`blame ${bug}`)) + 1;
      expect(result.findings[0]).toMatchObject({
        kind: "corrupt-list",
        message: expect.stringMatching(message),
        related: isWrite ? [{ file, line }] : [],
      });
      expect(summary(result).filter((finding) => /free |overflow|leak/.test(finding))).toEqual([]);
    });
  });

describe.skipIf(!COMPILERS[0].present)("a program on an allocator of its own", () => {
  test.each(["boundary-tags", "header", "poison", "segregated BATCH"])(
    "has its bugs found by pointer on %s",
    async (allocator) => {
      const result = await runOnAllocator(allocator, PROGRAM_BUGS, {}, REUSE);
      expect(summary(result).filter((finding) => !finding.startsWith("leak"))).toEqual([
        "heap-overflow 4",
        "use-after-free 7",
        "double-free 8",
      ]);
    },
  );

  test.each(["header", "boundary-tags", "buddy"])(
    "may give any size to the freemem of %s",
    async (allocator) => {
      const body = `char *a = getmem(40), *b = getmem(40), *c = getmem(40), *d = getmem(40);
        kprintf("%d %d %d", freemem(b, 0), freemem(a, 4000), freemem(d, 1));
        *c = *a; freemem(c, -1);`;
      const result = await runOnAllocator(allocator, body);
      expect(result.output).toMatch(/^1 1 1/);
      expect(summary(result)).toEqual(["use-after-free 5"]);
    },
  );

  test.each([
    ["next-fit", 64],
    ["segregated", 8],
    ["poison", 8],
  ])("is told of a wrong size that %s believes, %d", async (allocator, size) => {
    const result = await runOnAllocator(allocator, `char *a = getmem(40); getmem(40);\nfreemem(a, ${size});`);
    expect(summary(result).filter((finding) => finding !== "leak 3")).toEqual(["wrong-size-free 4"]);
  });

  test("is not told of a leak when it frees a block in pieces", async () => {
    const result = await runOnAllocator(
      "next-fit",
      "char *a = getmem(40);\nfreemem(a, 8);\nfreemem(a + 8, 32);",
    );
    expect(summary(result)).toEqual(["wrong-size-free 4"]);
  });

  test.each(["header", "boundary-tags"])("may have %s read its tags", async (allocator) => {
    const body = `char *a = getmem(20); kprintf("%d", capacity(a)); freemem(a, 20);`;
    const result = await runOnAllocator(allocator, body, {}, "uint32 capacity(char *);");
    expect(result).toMatchObject({ output: expect.stringMatching(/^24/), findings: [] });
  });

  test("is blamed, and not its freemem, when it overwrites a header", async () => {
    const body = "char *a = getmem(8), *b = getmem(8);\nmemset(a, 0, 16);\nfreemem(b, 8); freemem(a, 8);";
    expect(summary(await runOnAllocator("header", body))).toEqual(["heap-overflow 4"]);
  });

  test("is named as the likely cause when it frees a block into a bin twice", async () => {
    const body = "char *a = getmem(8); freemem(a, 8);\nfreemem(a, 8);\ngetmem(8); getmem(8);";
    expect((await runOnAllocator("segregated", body)).findings).toMatchObject([
      { kind: "double-free", line: 4 },
      { kind: "corrupt-list", line: 5, related: [{ line: 4 }] },
    ]);
  });

  test("is named as the likely cause when a wrong size sends a block to the wrong bin", async () => {
    const body = `char *a = getmem(32); getmem(32);
      freemem(a, 64);
      getmem(64);`;
    expect((await runOnAllocator("segregated BATCH", body)).findings).toMatchObject([
      { kind: "corrupt-list", line: 5, related: [{ line: 4, message: expect.stringContaining("size") }] },
    ]);
  });

  test.each(["collector", "collector DIRECT"])("may leave its blocks to %s", async (allocator) => {
    const child =
      "char *kept; void collect(pid32); process child(void) { getmem(9); kept = getmem(30); return OK; }";
    const body = `uint32 before = memlist.mlength;
      resume(create(child, 1024, 30, "child", 0));
      kprintf("%d", *kept);
      char *mine = getmem(50); getmem(60); collect(currpid); yield();
      kprintf("%d", *mine);
      freemem(getmem(500), 500); kprintf(" lost %d", before - memlist.mlength);`;
    const result = await runOnAllocator(allocator, body, {}, child);
    expect(result.output).toMatch(/ lost 0/);
    expect(summary(result)).toEqual(["use-after-free 5", "use-after-free 7"]);
  });
});
