import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { boot, run } from "xinu-mem";
import { RangeMap } from "../../../../tools/base/range-map.ts";
import { folderWith, runC, xinuMem } from "../../../support/command.ts";
import { installed } from "../../../support/installed.ts";

const errorsOf = ({ findings }) => findings.filter(({ severity }) => severity === "error");
const TWO = "char *a = getmem(16), *b = getmem(16); int32 i;";

describe.skipIf(!installed("gcc"))("in C", () => {
  // Each is the body of main, and the fault is on its second line.
  // biome-ignore format: one case to a line
  test.each([
    [`${TWO}\nfor (i = 0; i <= 16; i++) a[i] = 0;`, "heap-overflow", /just past a 16-byte block/],
    [`${TWO}\nmemset(a + 4, 0, 13);`, "heap-overflow", /just past a 16-byte block/],
    [`${TWO}\nsprintf(a, "%16d", 1);`, "heap-overflow", /write of 1 byte.*just past/],
    [`${TWO} memset(a, 'x', 16); b[0] = 0;\nkprintf("%s", a);`, "heap-overflow", /read of 1 byte.*just past/],
    [`${TWO}\na[-1] = 0;`, "heap-overflow", /just before a 16-byte block/],
    [`${TWO} freemem(b, 16);\na[20] = 0;`, "heap-overflow", /4 bytes past the end/],
    ["char *a = getmem(6);\n*(int32 *)(a + 4) = 0;", "heap-overflow", /runs off the end of a 6-byte block/],
    ["char *a = getbuf(mkbufpool(10, 2));\na[10] = 0;", "buffer-overflow", /just past a 10-byte buffer/],
    ["char *a = getbuf(mkbufpool(8, 2));\n((int32 *)a)[-1] = 5;", "buffer-overflow", /just before an 8-byte buffer/],
    ["char *a = getbuf(mkbufpool(8, 2)); freebuf(a);\nreturn a[0];", "use-after-free", /buffer of pool 0, which has been freed/],
    ["bpid32 p = mkbufpool(8, 2); char *a = getbuf(p), *b = getbuf(p);\n*(int32 *)(b - 4) = 0;", "buffer-overflow", /just before/],
    ['int32 n = 1; char name[8]; strncpy(name, "Alexandria", 8);\nname[8] = 0; return n;', "local-overflow", /just past name, an 8-byte local/],
    ['static char name[8];\nstrcpy(name, "Alexandria");', "global-overflow", /name, an 8-byte static variable/],
    ["int32 squares[8], i;\nfor (i = 0; i <= 8; i++) squares[i] = i * i;", "local-overflow", /just past squares, a 32-byte local/],
    ["int32 n = 5 << 20;\n{ char huge[n]; }", "stack-overflow", /beyond the process's 65536-byte stack/],
    ["char *s = getstk(512);\nfreestk(s, 256);", "wrong-size-free", /freestk of 256 bytes/],
    ["char *s = getstk(512);\nfreemem(s, 512);", "invalid-free", /512-byte stack from getstk/],
    [`${TWO}\nfreestk(b, 16);`, "invalid-free", /freestk of .* from getmem/],
    [`${TWO}\nfreemem(a + 8, 8);`, "invalid-free", /8 bytes into a 16-byte block/],
    ["int32 own;\nfreemem((char *)&own, 4);", "invalid-free", /stack of pid 2/],
    ["int32 *p = (int32 *)getmem(0);\np[1] = 0;", "invalid-address", /4 bytes past a SYSERR pointer/],
    ["\n*(char *)main = 0;", "invalid-address", /in the code of main/],
    ['char *s = "text";\ns[0] = 0;', "invalid-address", /string literal/],
    ["void (*f)(void) = NULL;\nf();", "invalid-address", /jump to 0x00000000, which is NULL/],
    ["void (*f)(void) = (void *)0x41414141;\nf();", "invalid-address", /jump to 0x41414141, which is not mapped/],
    ["\n*(int32 *)0x500000 = 1;", "invalid-address", /among the frames/],
    ["memlist.mnext->mlength = 1 << 30;\ngetmem(8);", "corrupt-list", /length 1073741824, which is impossible/],
    ["bpid32 p = mkbufpool(8, 2); buftab[p].bpnext = NULL;\ngetbuf(p);", "corrupt-list", /is empty, although/],
    ["queuetab[readylist].qnext = 7;\nyield();", "corrupt-list", /queue 300 is broken/],
  ])("%j is a %s", async (body, kind, message) => {
    const { findings } = await runC(`int main() { ${body} }`, { maxSteps: 1e6 });
    expect(findings[0]).toMatchObject({ kind, line: 2, message: expect.stringMatching(message) });
  });

  test("a local variable of a process that has ended is freed memory", async () => {
    const { findings } = await runC(`int32 *kept;
      process child(void) { int32 own = 1; kept = &own; return OK; }
      int main() { resume(create(child, 1024, 30, "child", 0));
        return *kept; }`);
    expect(findings).toMatchObject([
      {
        kind: "use-after-free",
        line: 4,
        message: expect.stringMatching(/stack of pid 3 \("child"\), which has ended/),
      },
    ]);
  });

  test("walks are allowed, through helpers too, and a stale read after one is not", async () => {
    const { findings } = await runC(`
      struct memblk *first(void) { return memlist.mnext; }
      struct memblk *next(struct memblk *b) { return b->mnext; }
      uint32 length(struct memblk *b) { return b->mlength; }
      void walk(void) { struct memblk *b; for (b = first(); b != NULL; b = next(b)) length(b), length(b); }
      int main() { char **a = (char **)getmem(8), *b = getmem(8);
        freemem((char *)a, 8); walk();
        kprintf("%d", *a == NULL);
        freemem(b, 8); }`);
    expect(findings).toMatchObject([{ kind: "use-after-free", line: 8, count: 1 }]);
  });

  test("a program may cut blocks from the free list itself", async () => {
    const result = await runC(`
      char *mine(uint32 n) { struct memblk *b = memlist.mnext, *rest = (struct memblk *)((char *)b + n);
        rest->mnext = b->mnext; rest->mlength = b->mlength - n; memlist.mnext = rest; memlist.mlength -= n;
        return (char *)b; }
      int main() { char *a = mine(64); memset(a, 1, 64); freemem(a, 64); freemem(getmem(8), 8); }`);
    expect(result.findings).toEqual([]);
  });

  test("a new block may be freed by an address that is worked out from an old one", async () => {
    const { findings } = await runC(`int main() { char *arena = getmem(64); freemem(arena, 64);
      getmem(32); getmem(32); freemem(arena + 32, 32); freemem(arena, 32); }`);
    expect(findings).toEqual([]);
  });

  test.each(["gcc", "clang"].filter(installed).flatMap((cc) => ["0", "2"].map((level) => [cc, level])))(
    "%s -O%s may read past a variable's last bytes, and lend its place to a result",
    async (cc, optimize) => {
      const source = `struct point { int16 x, y, z; } corner = { 1, 2, 3 };
        struct wide { int32 words[7]; };
        __attribute__((noinline)) int32 height(struct point p) { return p.z; }
        __attribute__((noinline)) struct wide same(struct wide w) { return w; }
        __attribute__((noinline)) int32 first(char *flags) { return flags[0]; }
        int main() { struct wide one = { { 1, 2, 3 } }, other; char flags[4];
          other = same(one);
          flags[0] = height(corner);
          kprintf("%d %d", other.words[1], first(flags)); }`;
      expect(await runC(source, { cc, optimize })).toMatchObject({
        output: expect.stringMatching(/^2 3/),
        findings: [],
      });
    },
  );

  // biome-ignore format: one case to a line
  test.each([
    ["a pointer that waits long in a mailbox", "void touch(void) { int32 x, *p = &x; *p = 1; }", "send(getpid(), (umsg32)getmem(64)); for (int32 i = 0; i < 20000; i++) touch(); char *p = (char *)receive(); p[0] = 1; freemem(p, 64);"],
    ["a walk from one of the linker's marks", "int32 a[4], b[4];", "int32 n = a[0] + b[0]; for (char *p = (char *)&bss; p < (char *)&ebss; p++) n += *p;"],
    ["a pointer to a nested function", "", "int32 k = 1; int32 f(void) { return k; } int32 (*g)(void) = f; g();"],
  ])("%s is no fault", async (_, declarations, body) => {
    expect(await runC(`${declarations} int main() { ${body} }`)).toMatchObject({ outcome: "completed", findings: [] });
  });

  test("with --unix, a jump onto the stack is wild, but not one into a mapped region or a nested function", async () => {
    const { findings } = await runC(
      `#include <unix.h>
      int main() { int32 k = 1; int32 f(void) { return k; } int32 (*g)(void) = f; char own[8], *mapped;
        mapped = mmap(0, 4096, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        g(); mapped[0] = own[0] = 0xc3; ((void (*)(void))mapped)();
        ((void (*)(void))own)(); }`,
      { unix: true },
    );
    expect(findings).toMatchObject([{ line: 5, message: expect.stringMatching(/^jump to .* not code/) }]);
  });

  test("each user of a buffer is warned of its unset bytes", async () => {
    const { findings } = await runC(`int main() { bpid32 pool = mkbufpool(16, 1); char *b = getbuf(pool);
      if (b[0]) kputc('a');
      freebuf(b); b = getbuf(pool);
      if (b[1]) kputc('b');
      freebuf(b); }`);
    expect(findings.map(({ kind, line }) => `${kind} ${line}`)).toEqual([
      "uninitialised-value 2",
      "uninitialised-value 4",
    ]);
  });

  test("of two calls of memset, the later is blamed for a broken list", async () => {
    const { findings } = await runC(`int main() { char *a = getmem(5), *b = getmem(8);
      memset(a, 0, 6);
      memset(b, 0xff, 16);
      getmem(8); }`);
    expect(findings.find(({ kind }) => kind === "corrupt-list").related).toMatchObject([{ line: 3 }]);
  });

  test("repeats are counted, leaks are grouped by line, and peak stack use is measured", async () => {
    const { findings, stats } = await runC(`
      int main() { char pad[1000], *a; int32 i;
        for (i = 0; i < 5; i++) (a = getmem(3))[3] = 0;
        getbuf(mkbufpool(8, 2)); }`);
    expect(findings).toMatchObject([
      { kind: "heap-overflow", line: 3, count: 5 },
      { kind: "leak", line: 3, severity: "warning", message: "15 bytes in 5 blocks from getmem never freed" },
      { kind: "leak", line: 4, message: "8 bytes in 1 buffer from getbuf never freed" },
    ]);
    expect(stats.stacks).toMatchObject([
      { pid: 2, size: 65536, peak: expect.toSatisfy((peak) => peak > 1000 && peak < 1100) },
    ]);
  });

  test("a backtrace at -O2 has inlined and frameless functions", async () => {
    const { findings } = await runC(
      `__attribute__((noinline)) void poke(volatile char *p) { p[5] = 1; }
      static void middle(char *p) { poke(p); }
      int main() { middle(getmem(5)); return 0; }`,
      { optimize: "2" },
    );
    expect(findings[0].backtrace.map((frame) => [frame.function, frame.line])).toEqual([
      ["poke", 1],
      ["middle", 2],
      ["main", 3],
    ]);
  });

  test("a deadlock on a pool says who holds its buffers", async () => {
    const { findings } = await runC(`
      process hog(bpid32 pool) { getbuf(pool); return OK; }
      int main() { bpid32 pool = mkbufpool(8, 1); resume(create(hog, 1024, 30, "hog", 1, pool));
        getbuf(pool); }`);
    const message = 'pid 3 ("hog"), which has ended, holds 1 buffer of pool 0, from getbuf';
    expect(findings).toMatchObject([{ kind: "deadlock", line: 4, related: [{ message, line: 2 }] }]);
  });

  test("the flags decide the exit status, where the run ends and what is listed", () => {
    const folder = folderWith({
      "leak.c": "#include <xinu.h>\nint main() { getmem(8); getmem(0); }",
      "bug.c": '#include <xinu.h>\nint main() { *(char *)0 = 1; kprintf("on"); }',
    });
    const run = (...args) => xinuMem(folder, ["run", ...args]);
    expect([run("leak.c").status, run("leak.c", "--error-on-leak").status]).toEqual([0, 1]);
    expect(run("bug.c")).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^on/),
      stderr: expect.not.stringContaining("\x1b"),
    });
    expect(run("bug.c", "--stop-on-error")).toMatchObject({ status: 1, stdout: "" });
    expect(run("bug.c", "--no-check")).toMatchObject({ status: 0, stderr: "" });
    expect(run("leak.c", "--strace", "--no-check").stderr).toMatch(
      /^\[pid 2\] leak\.c:2 getmem\(8\) = 0x\w{8}\n\[pid 2\] leak\.c:2 getmem\(0\) = SYSERR: the size is 0\n/,
    );
  });
});

describe("in TypeScript", () => {
  test("a private heap is checked, and a finding has the program's frames", () => {
    function* stale(sys, block) {
      yield* sys.load("u8", block);
    }
    function* user(sys) {
      const block = yield* sys.vgetmem(3 * 4096);
      yield* sys.store("u8", block + 5000, 1);
      yield* sys.vfreemem(block, 3 * 4096);
      yield* stale(sys, block + 5000);
    }
    const { findings } = run(function* (sys) {
      yield* sys.resume(yield* sys.vcreate(user, 1024, 4, 30, "user"));
    });
    expect(findings).toMatchObject([
      { kind: "use-after-free", pid: 3, backtrace: [{ function: "stale" }, { function: "user" }] },
    ]);
  });

  test("a direct call is reported at the test's own line", () => {
    const xinu = boot();
    xinu.freemem(xinu.getmem(8), 16);
    expect(errorsOf(xinu)).toMatchObject([
      { kind: "wrong-size-free", file: expect.stringContaining("cases.test.ts") },
    ]);
  });

  test("so is a direct store, which the hardware notices", () => {
    const xinu = boot();
    xinu.store("u8", xinu.getmem(5) + 5, 1);
    expect(errorsOf(xinu)).toMatchObject([
      { kind: "heap-overflow", file: expect.stringContaining("cases.test.ts") },
    ]);
  });
});

test("the map of ranges agrees with an array", () => {
  const range = fc.tuple(fc.nat(200), fc.nat(60), fc.option(fc.nat(), { nil: undefined }));
  const property = fc.property(fc.array(range), (ranges) => {
    const [map, model] = [new RangeMap(), new Array(260).fill(undefined)];
    for (const [start, length, value] of ranges) {
      map.set(start * 1024, (start + length) * 1024, value);
      model.fill(value, start, start + length);
    }
    expect(model.map((_, unit) => map.spanAt(unit * 1024 + 1023)?.value)).toEqual(model);
    expect(map.valuesIn(50 * 1024, 150 * 1024)).toEqual(
      [...new Set(model.slice(50, 150))].filter((value) => value !== undefined),
    );
  });
  fc.assert(property, { seed: 6 });
});
