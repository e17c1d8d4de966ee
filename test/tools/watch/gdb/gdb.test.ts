import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { FAREWELL, xinuMem } from "../../../support/command.ts";
import { installed } from "../../../support/installed.ts";
import { debug, serve } from "./debug.ts";

const SUM = `int total;
int twice(int n) {
  return 2 * n;
}
process main(void) {
  int mine = 1;
  double half = 0.5;
  mine += twice(3);
  total = mine;
  kprintf("%d %d\\n", total, *(unsigned char *)twice);
  freemem(getmem(64), 64);
  return OK;
}`;

const WORKERS = `sid32 done; int counts[2];
void visit(int me) {
  counts[me]++;
}
process worker(int me) {
  int i, *heap = vgetmem(8 * 4096);
  for (i = 0; i < 8; i++) heap[i * 1024] = 100 * me + i;
  for (i = 0; i < 20; i++) { int spin; for (spin = 0; spin < 9000; spin++); visit(me); }
  sleepms(5);
  kprintf("%d: %d %d\\n", me, heap[0], heap[7 * 1024]);
  signal(done);
  return OK;
}
process main(void) {
  done = semcreate(0);
  resume(vcreate(worker, 4096, 8, 10, "left", 1, 0));
  resume(vcreate(worker, 4096, 8, 10, "right", 1, 1));
  wait(done);
  wait(done);
  return OK;
}`;

describe.skipIf(!installed("gdb") || !installed("gcc"))("real gdb", () => {
  test("breaks unseen, steps, reads and writes, and gets the exit status", async () => {
    const { gdb, run, elf } = await debug(SUM, [
      "info symbol $pc",
      ...["break 8", "continue", "print half", "step", "finish", "set $eax = 40", "next"],
      ...["print twice(21)", "set var mine += 1", "break *twice", "continue"],
    ]);
    expect(gdb).toContain("main in section .text");
    expect(gdb).toMatch(/= 0\.5\ntwice \(n=3\)[\s\S]*Value returned is \$2 = 6[\s\S]*\$3 = 42/);
    expect(gdb).toContain("exited normally");
    expect(gdb).not.toMatch(/warning/i);
    await expect.poll(() => existsSync(elf)).toBe(false);
    // 85 is `push %ebp`, which lay under a breakpoint.
    expect(run.stdout).toBe(`42 85\n${FAREWELL}`);
  });

  test("watches writes, reads and accesses, and the kernel's own writes", async () => {
    const { gdb } = await debug(SUM, [
      ...["awatch total", "continue", "delete", "rwatch total", "continue", "delete"],
      ...["watch memlist.mlength", "continue", "backtrace", "delete", "continue"],
    ]);
    expect(gdb).toMatch(/total\s+Old value = 0\s+New value = 7/);
    expect(gdb).toMatch(/read watchpoint \d: total\s+Value = 7\n.*main\.c:10/);
    const [, before, after] = /mlength\s+Old value = (\d+)\s+New value = (\d+)/.exec(gdb);
    expect(Number(before) - Number(after)).toBe(64);
    expect(gdb).toMatch(/#0 .* getmem .*\n#1 .* main .*main\.c:11/);
    expect(gdb).toContain("exited normally");
  });

  test("watches a local until its function returns", async () => {
    const source = `void count(void) { int n = 1;
  n += getpid();
}
process main(void) { count(); return OK; }`;
    const { gdb } = await debug(source, [
      "break 2",
      "continue",
      "watch n",
      "continue",
      "continue",
      "continue",
    ]);
    expect(gdb).toMatch(/Hardware watchpoint 2: n\s+Old value = 1\s+New value = 3[\s\S]*left the block/);
  });

  test("shows each process as a thread, and leaves the run as it would have been", async () => {
    const flags = ["--frames", "4", "--report", "report.json"];
    const { gdb, run, folder } = await debug(
      WORKERS,
      [
        ...["break visit", "ignore 1 1000", "tbreak 9 if me == 1", "continue", "info threads"],
        ...["thread apply all backtrace", "print heap[0]", "print heap[2048]", "next", "print me"],
        ...["continue", "info breakpoints"],
      ],
      flags,
    );
    expect(gdb).toMatch(/"Main process"\) waits on semaphore 2/);
    expect(gdb).toMatch(/"right"\) is running/);
    expect(gdb).toMatch(/#0 .* wait .*\n#1 .* main .*main\.c:18/);
    expect(gdb).toMatch(/worker \(me=0\)/);
    expect(gdb).toMatch(/\$1 = 100\n\$2 = 102\n10\t.*\n\$3 = 1\n/);
    expect(gdb).toContain("already hit 40 times");
    const report = () => readFileSync(join(folder, "report.json"), "utf8");
    const debugged = report();
    expect(run.stdout).toBe(xinuMem(folder, ["run", "main.c", ...flags]).stdout);
    expect(debugged).toBe(report());
  });

  test("stops once for each pass when the instruction under a breakpoint faults", async () => {
    const source = `process worker(void) {
  char *heap = vgetmem(8 * 4096); int i;
  for (i = 0; i < 16; i++) asm volatile("touch: movb $1, (%0)" :: "r"(heap + i % 8 * 4096));
  return OK;
}
process main(void) { int i; for (i = 0; i < 3; i++) resume(vcreate(worker, 4096, 8, 10, "w", 0)); return OK; }`;
    const commands = ["break *touch", ...Array(3 * 16 + 1).fill("continue")];
    const { gdb } = await debug(source, commands, ["--frames", "4"]);
    expect(gdb.match(/Breakpoint 1, /g)).toHaveLength(3 * 16);
    expect(gdb).toContain("exited normally");
  });

  test.each([[[]], [["--pae"]]])(
    "keeps its writes to swap and to a clean page, and detaches: %j",
    async (flags) => {
      const source = `process worker(void) {
  int i, sum = 0, *heap = vgetmem(8 * 4096);
  for (i = 0; i < 16; i++) if (i < 8) heap[i * 1024] = 0; else sum += heap[i % 8 * 1024];
  sleepms(100);
  for (i = 0; i < 8; i++) sum += heap[i * 1024];
  kprintf("%d\\n", sum);
}
process main(void) { resume(vcreate(worker, 4096, 8, 10, "w", 0)); return OK; }`;
      const commands = [
        "break 5",
        "continue",
        "set var heap[0] = 1",
        "set var heap[7 * 1024] = 20",
        "detach",
      ];
      const { run } = await debug(source, commands, ["--frames", "4", ...flags]);
      expect(run).toMatchObject({ status: 0, stdout: `21\n${FAREWELL}` });
    },
  );

  test.each([
    ["char *p = getmem(8);\np[8] = 1;", "SIGSEGV", "overflow"],
    ["char *p = getmem(8); freemem(p, 8);\nfreemem(p, 8);", "SIGSEGV", "free"],
    ["\n*(int *)0xF0000000 = 1;", "SIGSEGV", "invalid-address"],
    ["volatile int zero = 0;\nzero = 7 / zero;", "SIGFPE", "divide-error"],
    ['\npanic("no");', "SIGABRT", "panic"],
    ["\nwait(semcreate(0));", "SIGABRT", "deadlock"],
  ])("stops at the line at fault in %j", async (body, signal, kind) => {
    const commands = ["continue", "backtrace", "continue"];
    const { gdb, run } = await debug(`process main(void) { ${body}\nreturn OK; }`, commands);
    expect(gdb).toMatch(new RegExp(`error: .*${kind}`));
    expect(gdb).toContain(`received signal ${signal}`);
    expect(gdb).toMatch(/#\d .*main \(\) at .*main\.c:2\n/);
    expect(gdb).toContain("exited with code 01");
    expect(run.status).toBe(1);
  });

  test("stops at Ctrl-C, and kills", async () => {
    const source = 'process main(void) { kprintf("spinning\\n");\nfor (;;); }';
    const server = await serve(source, ["--max-steps", "0"]);
    const gdb = server.gdb(["continue", "kill"]);
    await server.prints(/spinning/);
    gdb.child.kill("SIGINT");
    expect((await gdb.ended).both).toMatch(/received signal SIGINT[\s\S]*main\.c:2[\s\S]*killed/);
    expect(await server.ended).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("gdb has killed"),
    });
  });
});
