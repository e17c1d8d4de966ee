import { describe, expect, test } from "vitest";
import { run } from "xinu-mem";
import { runC } from "../../../support/command.ts";
import { installed } from "../../../support/installed.ts";

const PRELUDE = `#include <unix.h>
typedef volatile char *P;
#define MAP(n) mmap(NULL, (n) * NBPG, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
#define FILL(p, n) for (int k = 0; k < (n); k++) (p)[k * NBPG] = 1
#define HEAPED(f) int main() { resume(vcreate(f, 8192, 4, 20, "heaped", 0)); }
#line 1
`;
const MIB = 2 ** 20;
const errorsOf = ({ findings }) => findings.filter(({ severity }) => severity === "error");
const everything = ({ message, notes, related }) =>
  [message, ...notes, ...related.map((place) => `${place.message} at ${place.line}`)].join("\n");

describe.skipIf(!installed("gcc")).each(["0", "2"])("in C at -O%s", (optimize) => {
  const check = (source, options = {}) =>
    runC(PRELUDE + source, { unix: true, optimize, maxSteps: 2e7, ...options });

  // Each is the body of main, and its only error is on its second line.
  // biome-ignore format: one case to a line
  test.each([
    ["P a = kmalloc(20);\na[20] = 0;", "heap-overflow", /just past a 20-byte block\n.*padding.*\n.*from kmalloc at 1/],
    ["P a = kmalloc(20);\na[-1] = 0;", "heap-overflow", /just before a 20-byte block\n.*header of a slab/],
    ["free_pages(alloc_pages(1, 0), 0); P a = kmalloc(20);\na[-1] = 0;", "heap-overflow", /header of a slab/],
    ["char *a = kmalloc(32), *b = kmalloc(32); volatile int n = 33;\nmemset(a, 0, n);", "heap-overflow", /block that it hit came from kmalloc/],
    ['P a = kmem_cache_alloc(kmem_cache_create("c", 24));\na[24] = 0;', "heap-overflow", /just past a 24-byte object\n.*in no object/],
    ["P a = alloc_pages(1, 2);\na[4 * NBPG] = 0;", "heap-overflow", /just past a 16384-byte block/],
    ["P a = kmalloc(8); kfree(a);\nreturn a[0];", "use-after-free", /it was freed at 1/],
    ["P a = alloc_pages(1, 2); a[5000] = 1; free_pages(a, 2);\na[5000] = 0;", "use-after-free", /5,000 bytes into/],
    ["P m = MAP(40), a = alloc_pages(1, 0); free_pages(a, 0); FILL(m, 40);\nreturn a[0];", "use-after-free", /now holds the anonymous page at 0x/],
    ["void *a = kmalloc(8); kfree(a);\nkfree(a);", "double-free", /kfree of/],
    ["void *a = alloc_pages(0, 0); free_pages(a, 0);\nfree_pages(a, 0);", "double-free", /free_pages of/],
    ["void *a = alloc_pages(0, 1);\nfree_pages(a, 0);", "invalid-free", /has order 1, not 0/],
    ['int c = kmem_cache_create("c", 8), d = kmem_cache_create("d", 8); void *a = kmem_cache_alloc(c);\nkmem_cache_free(d, a);', "invalid-free", /did not come from cache/],
    ["char *a = kmalloc(32);\nkfree(a + 8);", "invalid-free", /8 bytes into/],
    ["char *a = getmem(32);\nkfree(a);", "invalid-free", /give it back with freemem/],
    ["char *a = kmalloc(32);\nfreemem(a, 32);", "invalid-free", /give it back with kfree/],
    ["P a = kmalloc(1 << 20);\na[0] = 0;", "invalid-address", /so kmalloc returned SYSERR at 1/],
    ["P a = alloc_pages(0, 99);\na[8] = 0;", "invalid-address", /so alloc_pages returned SYSERR at 1/],
    ["P a = kmem_cache_alloc(60);\na[0] = 0;", "invalid-address", /so kmem_cache_alloc returned SYSERR at 1/],
    ["P a = MAP(0);\na[0] = 0;", "invalid-address", /so mmap returned SYSERR at 1/],
    ["P a = MAP(2); munmap(a + NBPG, NBPG); a[0] = 1; if (fork()) return 0;\na[NBPG] = 0;", "invalid-address", /it was unmapped at 1/],
    ["volatile int n = 5 << 20;\n{ volatile char huge[n]; huge[0] = 1; }", "stack-overflow", /65536-byte stack\n.*guard page/],
    ["volatile int n = 1 << 16;\n{ volatile char large[n]; large[0] = 1; }", "stack-overflow", /guard page/],
    ['\nfor (;;) asm volatile("push %eax");', "stack-overflow", /is 4 bytes beyond/],
  ])("%j is a %s", async (body, kind, text) => {
    const errors = errorsOf(await check(`int main() { ${body}\nreturn 0; }`, { frames: 32 }));
    expect(errors).toMatchObject([{ kind, line: 2 }]);
    expect(everything(errors[0])).toMatch(text);
  });

  test.each([16, 5])("a high-zone address is no pointer, with the zone from %d MiB", async (limit) => {
    const options = { frames: 4096, dmaLimit: 5 * MIB, normalLimit: limit * MIB };
    const source = `int main() { P a = alloc_pages(ZONE_HIGH, ${limit === 5 ? 8 : 1});\na[5000] = 0;\nreturn 0; }`;
    const errors = errorsOf(await check(source, options));
    expect(errors).toMatchObject([{ kind: "invalid-address", line: 2 }]);
    expect(everything(errors[0])).toMatch(/high zone.*ZONE_NORMAL in alloc_pages at 1/);
  });

  test("each allocator's leaks are listed", async () => {
    const { findings } = await check(
      'int main() { kmalloc(5);\nalloc_pages(0, 1);\nkmem_cache_alloc(kmem_cache_create("c", 9));\nreturn 0; }',
    );
    expect(findings.map(({ line, message }) => `${line}: ${message}`)).toEqual([
      "1: 5 bytes in 1 block from kmalloc never freed",
      "2: 8,192 bytes in 1 block from alloc_pages never freed",
      "3: 9 bytes in 1 object from kmem_cache_alloc never freed",
    ]);
  });

  test("correct use has no finding, and runs as it does unchecked", async () => {
    const source = `process churn(void) {
      char *held[24] = { 0 }, *own = vgetmem(100); int sizes[24], cache = kmem_cache_create("c", 40);
      own[64] = 7; kprintf("%d\\n", *(P)(0x400000 + NBPG * pagestat(own, "frame") + 64));
      int child = fork();
      P region = MAP(40), over = mmap((char *)own + 2 * NBPG, NBPG, PROT_WRITE, MAP_PRIVATE | MAP_ANON | MAP_FIXED, -1, 0);
      for (int i = 0; i < 324; i++) {
        int n = i < 300 ? rand() % 24 : i - 300;
        if (held[n]) {
          for (int j = sizes[n] - 1; j >= 0; j -= 7) held[n][j]++;
          n % 6 == 0 ? free_pages(held[n], 0) : n % 6 == 1 ? kmem_cache_free(cache, held[n]) : kfree(held[n]);
          held[n] = NULL;
        } else if (i < 300) {
          sizes[n] = n % 6 == 0 ? NBPG : n % 6 == 1 ? 40 : 8 << rand() % 7;
          held[n] = n % 6 == 0 ? alloc_pages(1, 0) : n % 6 == 1 ? kmem_cache_alloc(cache) : kmalloc(sizes[n]);
          memset(held[n], n, sizes[n]);
        }
        own[i % 100] = over[i] = region[i % 40 * NBPG] = i;
      }
      vfreemem(own, 100);
      return child ? waitpid(child) : OK;
    } HEAPED(churn)`;
    const [checked, unchecked] = [
      await check(source, { frames: 48 }),
      await check(source, { frames: 48, check: false }),
    ];
    expect(checked).toMatchObject({
      outcome: "completed",
      findings: [],
      output: expect.stringMatching(/^7\n/),
    });
    expect(checked.stats.evictions).toBeGreaterThan(0);
    expect({ ...checked.stats, stacks: [] }).toEqual(unchecked.stats);
  });

  test("after fork, each process has its own records of the private heap", async () => {
    const { findings } =
      await check(`process both(void) { P a = vgetmem(10), b = vgetmem(16); int child = fork();
      if (child == 0) { vfreemem(b, 16); a[9] = 1;
        b[12] = 1; return OK; }
      waitpid(child); b[12] = 1;
      a[10] = 1; return OK; } HEAPED(both)`);
    expect(findings).toMatchObject([
      { kind: "use-after-free", line: 3, pid: 4 },
      { kind: "heap-overflow", line: 5, pid: 3 },
    ]);
  });

  test("private stacks have their peaks, and one finding when they overflow", async () => {
    const { findings, stats } = await check(
      `__attribute__((noinline)) int deep(int n) { volatile char a[1000]; a[0] = n; return n ? deep(n - 1) + a[0] : 0; }
      int main() { return deep(fork() ? 9 : 1000) + 1; }`,
    );
    expect(findings).toMatchObject([{ kind: "stack-overflow", function: "deep", line: 1, pid: 3 }]);
    expect(stats.stacks.map(({ size, peak }) => [size, Math.floor(peak / 5000)])).toEqual([
      [65536, 2],
      [65536, 13],
    ]);
  });

  test("a deadlock is not the fault of waitpid, and an evicted stack still has its line", async () => {
    const { findings } = await check(
      `int main() { int child = fork(); P m = MAP(64);
        if (child) waitpid(child);
        else { sleepms(200); FILL(m, 64); wait(semcreate(0)); }
        return 0; }`,
      { frames: 12, reclaim: "bsd" },
    );
    expect(findings).toMatchObject([{ kind: "deadlock", pid: 3, line: 3 }]);
    expect(findings[0].related).toMatchObject([
      { line: 2, message: expect.stringMatching(/waits for pid 3 .* to end/) },
    ]);
  });

  test("out of memory is at the line of its victim", async () => {
    const { findings } = await check(
      `int main() { P m = MAP(64); sid32 full = semcreate(0);
        if (fork() == 0) { FILL(m, 20); signal(full);
          receive(); }
        else { wait(full); FILL(m, 14); }
        return 0; }`,
      { frames: 28, swapPages: 8 },
    );
    expect(findings).toMatchObject([{ kind: "out-of-memory", pid: 3, line: 3 }]);
  });
});

describe("in TypeScript", () => {
  const [READ_WRITE, PRIVATE_ANONYMOUS] = [3, 0x22];
  function* thrash(sys, pages) {
    const region = yield* sys.mmap(0, pages * 4096, READ_WRITE, PRIVATE_ANONYMOUS, -1, 0);
    for (let page = 0; ; page++) yield* sys.store("u8", region + (page % pages) * 4096, 1);
  }

  test("the slab and buddy allocators are checked", () => {
    const { findings } = run(
      function* (sys) {
        const [object, block] = [yield* sys.kmalloc(10), yield* sys.alloc_pages(1, 0)];
        yield* sys.store("u8", object + 9, 1);
        yield* sys.store("u8", object + 10, 1);
        yield* sys.kfree(object);
        yield* sys.load("u8", object);
        yield* sys.kfree(object);
        yield* sys.kfree(block);
      },
      { unix: true },
    );
    expect(findings.map(({ kind }) => kind)).toEqual([
      "heap-overflow",
      "use-after-free",
      "double-free",
      "invalid-free",
      "leak",
    ]);
    expect(findings.every(({ file }) => file.endsWith("unix.test.ts"))).toBe(true);
  });

  test("a child may use the blocks of its parent's private heap, and no more", () => {
    function* child(sys, block) {
      yield* sys.store("u8", block + 4, 1);
      yield* sys.store("u8", block + 5, 1);
    }
    function* parent(sys) {
      yield* sys.waitpid(yield* sys.fork(child, yield* sys.vgetmem(5)));
    }
    const { findings } = run(
      function* (sys) {
        yield* sys.resume(yield* sys.vcreate(parent, 4096, 2, 20, "parent"));
      },
      { unix: true },
    );
    expect(findings).toMatchObject([
      { kind: "heap-overflow", pid: 4, message: expect.stringMatching(/just past a 5-byte/) },
    ]);
  });

  test("a limit is never the pageout daemon's fault", () => {
    function* main(sys) {
      yield* sys.waitpid(yield* sys.fork(thrash, 32));
    }
    for (let maxSteps = 60_000; maxSteps < 70_000; maxSteps += 250)
      expect(run(main, { frames: 10, reclaim: "bsd", maxSteps }).findings).toMatchObject([
        { kind: "step-limit", pid: 3 },
      ]);
  });

  test("a limit says who is swapped out", () => {
    function* main(sys) {
      for (let count = 0; count < 4; count++) yield* sys.fork(thrash, 12);
      yield* sys.waitpid(3);
    }
    const [limit] = run(main, { frames: 20, loadControl: true, maxSteps: 1e6 }).findings;
    expect(everything(limit)).toMatch(/is swapped out by load control/);
  });
});
