import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { COMPILERS } from "../../../compile/workbench.ts";
import { changed, errorsOf, runMain, runSources, SYSTEM } from "./sources.ts";

const recorded = (name) =>
  readFileSync(join(import.meta.dirname, "../../../../programs/conformance", name), "utf8");
const counting = (name, counter, ...pairs) =>
  changed(
    name,
    ["intmask mask = disable();", `extern int ${counter}; intmask mask = disable(); ${counter}++;`],
    ...pairs,
  );

const CHURN = `sid32 done;
process churn(bpid32 pool, uint32 seed) {
  for (int i = 0; i < 700; i++) {
    uint32 size = 8 + (seed = seed * 69069 + 1) % 200;
    char *a = getmem(size), *b = getbuf(pool), *c = getmem(24);
    *a = *b = *c = 1;
    freemem(a, size); freebuf(b); freemem(c, 24);
  }
  signal(done);
}`;
const START_CHURN = `bpid32 pool = mkbufpool(16, 2); done = semcreate(0);
for (int i = 0; i < 3; i++) resume(create(churn, 4096, 10, "churn", 2, pool, i));
for (int i = 0; i < 3; i++) wait(done);`;
const SLOW = "for (volatile int spin = 0; spin < 150; spin++);";

describe.skipIf(!COMPILERS[0].present)("a program's own calls, in C", () => {
  test.each(["bufpool-blocking", "bufpool-layout", "freemem-coalesce", "process-stacks", "heap-churn"])(
    "give what real Xinu gave for %s",
    async (name) => {
      const result = await runSources({
        ...SYSTEM,
        "arena.h": recorded("arena.h"),
        "main.c": recorded(`${name}.c`),
      });
      expect(result.output).toContain(recorded(`${name}.out`));
      expect(result.findings.filter(({ kind }) => /corrupt|interrupts|address/.test(kind))).toEqual([]);
    },
  );

  test("serve create, vcreate, kill and mkbufpool, and not booting", async () => {
    const { output, findings } = await runMain(
      {
        ...counting("getmem.c", "gets"),
        ...counting("getstk.c", "stacks"),
        ...counting("freemem.c", "frees"),
      },
      `kprintf("%d %d %d,", gets, stacks, frees);
       kill(create(main, 1024, 5, "a", 0)); resume(vcreate(getpid, 1024, 1, 30, "b", 0)); mkbufpool(8, 1);
       kprintf("%d %d %d,", gets, stacks, frees); create(main, 1024, 0, "refused", 0);`,
      {},
      "int gets, stacks, frees;",
    );
    expect(output).toMatch(/^0 0 0,1 2 2,/);
    expect(findings).toEqual([]);
  });

  for (const { cc, present } of COMPILERS)
    test.skipIf(!present)(`are seen from their own file under ${cc} -O2`, async () => {
      const source = `${changed("getmem.c", ["memlist.mlength -= size;", ""])["getmem.c"]}int main(void) { return *getmem(8); }`;
      const result = await runSources({ "all.c": source }, { cc, optimize: "2" });
      expect(errorsOf(result)).toMatchObject([{ kind: "corrupt-list", function: "main", through: "getmem" }]);
    });

  test("may be preempted, and run the same without the checker", async () => {
    const slow = ["restore(mask);", `${SLOW} restore(mask);`];
    const files = {
      ...changed("getmem.c", slow),
      ...changed("freemem.c", slow),
      ...changed("pools.c", slow),
    };
    const checked = await runMain(files, START_CHURN, {}, CHURN);
    const unchecked = await runMain(files, START_CHURN, { check: false }, CHURN);
    expect(checked).toMatchObject({ outcome: "completed", findings: [] });
    expect(checked.stats.steps).toBe(unchecked.stats.steps);
  });

  test("may block on a lock, and be preempted halfway through a change", async () => {
    const locked = [
      ["intmask mask = disable();", "extern sid32 lock; wait(lock);"],
      ["restore(mask);", "signal(lock);"],
      ["memlist.mlength", `${SLOW} memlist.mlength`],
    ];
    const files = { ...changed("getmem.c", ...locked), ...changed("freemem.c", ...locked) };
    const result = await runMain(files, `lock = semcreate(1); ${START_CHURN}`, {}, `sid32 lock; ${CHURN}`);
    expect(result).toMatchObject({ outcome: "completed", findings: [] });
  });

  test("show the damage that a missing disable does", async () => {
    const racy = changed(
      "getmem.c",
      ["disable()", "0x200"],
      ["struct memblk *rest", `${SLOW} struct memblk *rest`],
    );
    const [first] = errorsOf(await runMain(racy, START_CHURN, { stopOnError: true }, CHURN));
    expect(first).toMatchObject({ kind: "corrupt-list", message: expect.stringMatching(/^your getmem/) });
  });

  test("may keep headers, which the rest of their file may read", async () => {
    const headers = `${SYSTEM["getmem.c"].replace("getmem", "take")}${SYSTEM["freemem.c"].replace("freemem", "give")}
      char *getmem(uint32 n) { uint32 *h = (uint32 *)take(n + 8); h[0] = n; h[1] = 0xb10c; return (char *)(h + 2); }
      uint32 sizeOf(uint32 *p) { return p[-2]; }
      syscall freemem(char *p, uint32 n) { return n < 400 ? give(p - HEADER, n + HEADER) : give(p, n); }`;
    const body = `char *a = getmem(20), *b = getmem(8); kprintf("%d", sizeOf(a)); freemem(a, 20); freemem(b, 8);`;
    const sound = await runMain(
      { "heap.c": headers },
      `${body} ${START_CHURN}`,
      { defines: ["HEADER=8"] },
      CHURN,
    );
    expect(sound).toMatchObject({ output: expect.stringMatching(/^20/), findings: [] });
    const leaky = await runMain({ "heap.c": headers }, body, { defines: ["HEADER=0"] });
    expect(leaky.findings[0].message).toMatch(/your freemem lost 8 bytes/);
  });

  test("end with a process that is killed inside one", async () => {
    const result = await runMain(
      SYSTEM,
      `bpid32 pool = mkbufpool(8, 1); char *held = getbuf(pool);
       pid32 pid = create(getbuf, 1024, 30, "waiter", 1, pool); resume(pid); kill(pid);
       freebuf(held); freebuf(getbuf(pool));`,
    );
    expect(result).toMatchObject({ outcome: "completed", findings: [] });
  });

  test("cannot hang the kernel by recursion, or by crashing in kill", async () => {
    const endless = await runMain({}, "getmem(8);", {}, "char *getmem(uint32 n) { return getmem(n); }");
    expect(endless.findings).toMatchObject([{ message: "your getmem calls itself without end" }]);
    const crash = await runMain(
      {},
      'create(main, 1024, 5, "a", 0); kill(create(main, 1024, 5, "b", 0));',
      {},
      "syscall freemem(char *p, uint32 n) { return *(int *)0x80000000; }",
    );
    expect(crash).toMatchObject({
      outcome: "panic",
      findings: [{ kind: "invalid-address" }, { kind: "panic" }],
    });
  });

  test("need none of our prototypes", async () => {
    const source = 'char *getmem(int n) { return (char *)-1; } int main() { kprintf("%d", getmem(8)); }';
    expect((await runSources({ "a.c": source })).output).toMatch(/^-1\n/);
  });
});
