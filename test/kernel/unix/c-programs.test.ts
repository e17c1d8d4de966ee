import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runFiles } from "xinu-mem";
import { UNIX_CALL_NAMES } from "../../../kernel/unix/call-names.ts";
import { UNIX_CALLS } from "../../../kernel/unix/calls.ts";
import * as constants from "../../../kernel/unix/constants.ts";
import { FAREWELL, folderWith, ROOT, runC, xinuMem } from "../../support/command.ts";
import { installed } from "../../support/installed.ts";
import { COMPILERS } from "../../tools/compile/workbench.ts";

const run = (source, options) => runC(`#include <unix.h>\n#line 1\n${source}`, { unix: true, ...options });

test("the calls are numbered in the order of their names", () => {
  expect(Object.keys(UNIX_CALLS).slice(2)).toEqual(UNIX_CALL_NAMES);
});

for (const { cc, present } of COMPILERS)
  describe.runIf(present)(`under ${cc}`, () => {
    test("unix.h agrees with the kernel", async () => {
      const facts = [
        ...Object.entries(constants).map(([name, value]) => `${name} == ${value}`),
        ...UNIX_CALL_NAMES.map((name) => `sizeof &${name} == 4`),
      ];
      const source = `${facts.map((fact) => `_Static_assert(${fact}, "${fact}");`).join("\n")} int main(void) { return 0; }`;
      expect((await run(source, { cc })).outcome).toBe("completed");
    });

    test.each(["0", "2"])(
      "at -O%s, fork copies the stack and the private heap, and shares globals",
      async (optimize) => {
        const { output, findings } = await run(
          `volatile int global;
        int deep(int depth, int *onstack, int *heap) {
          volatile char pad[3000];
          pid32 child;
          pad[0] = depth;
          if (depth > 0) return deep(depth - 1, onstack, heap) + pad[0];
          if ((child = fork()) == 0) { ++*onstack; ++*heap; ++global; return 100; }
          waitpid(child);
          return 0;
        }
        void body(int first, int second) {
          int onstack = first, *heap = (int *)vgetmem(4), sum;
          *heap = second;
          sum = deep(6, &onstack, heap);
          kprintf("%d %d %d %d\\n", sum, onstack, *heap, global);
          vfreemem((char *)heap, 4);
        }
        void thread(void) { kprintf("%d\\n", fork()); }
        int main(void) {
          resume(create(thread, 1024, 30, "thread", 0));
          resume(vcreate(body, 32768, 1, 20, "body", 2, 10, 20));
          return 0;
        }`,
          { cc, optimize, frames: 8 },
        );
        expect([output, findings]).toEqual([`-1\n121 11 21 1\n21 10 20 1\n${FAREWELL}`, []]);
      },
    );
  });

describe.runIf(installed("gcc"))("from C", () => {
  test("code in a mapped file runs, and its pages are dropped and read again, never swapped", async () => {
    // Page n is: mov $n, %eax; ret
    const code = Buffer.alloc(20 * 4096);
    for (let page = 0; page < 20; page++) code.set([0xb8, page, 0, 0, 0, 0xc3], page * 4096);
    const { output, stats } = await run(
      `int main(void) {
        char *code = mmap(0, 20 * NBPG, PROT_READ | PROT_EXEC, MAP_PRIVATE, open("code", O_RDONLY), 0);
        int i, sum = 0;
        mlock(&i, 1);
        for (i = 0; i < 60; i++) sum += ((int (*)(void))(code + i % 20 * NBPG))();
        kprintf("%d", sum);
        return 0;
      }`,
      { frames: 12, files: { code }, check: false },
    );
    expect([output, stats.unix.fileReads, stats.writebacks]).toEqual([`${3 * 190}${FAREWELL}`, 60, 0]);
  });

  test("__builtin_apply may read past the arguments at the top of a private stack", async () => {
    const source = `void f(int a) { kprintf("%d", a); }
      void g(int a) { __builtin_apply((void (*)())f, __builtin_apply_args(), 100); }
      int main(void) { return resume(vcreate(g, 4096, 1, 30, "g", 1, 7)); }`;
    expect(await run(source, { cc: "gcc" })).toMatchObject({ output: `7${FAREWELL}`, findings: [] });
  });

  test("a stack that overflows meets its guard page", async () => {
    const source = "int f(int n) { return f(n + 1) + 1; }\nint main(void) { return f(0); }";
    const { findings } = await run(source, { check: false });
    expect(findings).toMatchObject([
      { line: 1, message: expect.stringContaining("the stack has overflowed") },
    ]);
  });

  test.each(["private-heap", "survives-swap"])("Xinu's %s prints the same", async (name) => {
    const program = join(ROOT, `test/programs/paging/${name}`);
    const { output } = await runFiles([`${program}.c`], { reclaim: "bsd", frames: 12 });
    expect(output).toBe(readFileSync(`${program}.out`, "utf8"));
  });

  test("--file puts a host's file on the disk byte for byte, and leaves the original alone", () => {
    const text = "\ufeffcafé\r\n";
    const cwd = folderWith({
      "some dir/ça.txt": text,
      "main.c": `#include <unix.h>
        int main(void) {
          char b[32];
          int n = read(open("ça.txt", O_RDONLY), b, 32), fd = open("copy", O_RDWR);
          kprintf("%d %d ", n, write(fd, "x", 1));
          write(1, b + 3, 5);
          return fsync(fd);
        }`,
    });
    const { stdout, status } = xinuMem(cwd, [
      "run",
      "main.c",
      "--file",
      "some dir/ça.txt",
      "--file",
      "copy=some dir/ça.txt",
    ]);
    expect([stdout, status, readFileSync(join(cwd, "some dir/ça.txt"), "utf8")]).toEqual([
      `10 1 café${FAREWELL}`,
      0,
      text,
    ]);
  });

  test.each([
    [[], /for `unix.h`, add --unix/],
    [["--file", "missing"], /cannot read missing: there is no such file/],
    [["--file", "."], /it is a folder/],
    [["--file", "main.c", "--file", "./main.c"], /two files would be named main.c/],
    [["--reclaim", "sun"], /--reclaim must be one of policy, bsd, linux, cheapest, not sun/],
    [["--unix", "--frames", "4"], /--frames must be at least 8/],
    [["--read-errors", "5"], /--read-errors must be a number from 0 to 1/],
    [["--load-control", "--course", "cs503"], /--load-control cannot be used with a course/],
    [["--pae", "--course", "cs503"], /--pae cannot be used with a course/],
    [["--normal-limit", "8M"], /--dma-limit must be no higher/],
  ])("run %j is refused", (flags, message) => {
    const cwd = folderWith({ "main.c": "#include <unix.h>\nint main(void) { return 0; }" });
    const { stderr, status } = xinuMem(cwd, ["run", "main.c", ...flags]);
    expect([stderr, status]).toEqual([expect.stringMatching(message), 2]);
  });
});
