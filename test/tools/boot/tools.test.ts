import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, xinuMem } from "../../support/command.ts";
import { installed } from "../../support/installed.ts";
import { BARE, boot, DEBUG, kernelWith, startBoot } from "./support.ts";

const hasGcc = installed("gcc");

const NULL_STACK_BYTES = 8192;

const PROGRAM = `process waiter(void) { return receive(); }
int32 twice(int32 n) {
  return 2 * n;
}
process main(void) {
  pid32 child = create(waiter, 4096, 30, "waiter", 0);
  char *block = getmem(40);
  resume(child);
  kprintf("%x %d\\n", block, twice(21));
  getmem(0);
  freemem(block, 40);
  return send(child, 7);
}`;

const OVERFLOW = `process waiter(void) { return receive(); }
process main(void) {
  char *block = getmem(40);
  getbuf(mkbufpool(24, 3));
  resume(create(waiter, 4096, 30, "waiter", 0));
  block[40] = 1;
}`;

/** The address of a symbol, as nm gives it. */
function addressOf(folder, name) {
  const listing = execFileSync("nm", ["xinu.elf"], { cwd: folder, encoding: "utf8" });
  return Number.parseInt(new RegExp(`^(\\w+) . ${name}$`, "m").exec(listing)[1], 16);
}

describe.skipIf(!hasGcc)("--stats", () => {
  test("counts what is free and the stacks' peaks, and has every check on", () => {
    const folder = kernelWith(PROGRAM);
    const { stats, stderr } = boot(folder, ["--stats"]);
    const freeBytes = addressOf(folder, "ramend") - NULL_STACK_BYTES - addressOf(folder, "end");
    expect(stats).toMatchObject({ freeBytes, checksOff: [] });
    expect(stderr).toContain(`${freeBytes.toLocaleString("en-US")}  bytes on the free list`);
    expect(stderr).toMatch(/of 4,096, in pid 2 \("waiter"\)/);
  });

  test.each([
    ["-g", BARE, [], /local variables: .*-g/],
    ["buftab", DEBUG, ["buftab"], /buffer pools: buftab/],
    ["ctxsw", DEBUG, ["ctxsw"], /stacks.*: ctxsw/],
    ["memlist", DEBUG, ["memlist"], /heap blocks: memlist/],
  ])("says which check is off without %s, and the kernel still runs", (_, flags, symbols, reason) => {
    const folder = kernelWith(PROGRAM, flags);
    for (const name of symbols)
      execFileSync("objcopy", [`--redefine-sym=${name}=renamed`, "xinu.elf"], { cwd: folder });
    const { outcome, findings, stdout, stderr } = boot(folder, ["--stats"]);
    expect([outcome, findings, stdout]).toEqual(["completed", [], expect.stringMatching(/ 42\n$/)]);
    expect(stderr).toMatch(reason);
  });
});

describe.skipIf(!hasGcc)("a booted kernel", () => {
  test("has its calls listed by --strace, but not the calls inside them", () => {
    const { stdout, stderr } = boot(kernelWith(PROGRAM), ["--strace"]);
    const block = `0x${stdout.split(" ")[0].padStart(8, "0")}`;
    expect(stderr.split("\n").filter((line) => line.startsWith("[pid 1] main.c"))).toEqual([
      expect.stringMatching(/main.c:6 create\(waiter, 4096, 30, "waiter".* = 2$/),
      `[pid 1] main.c:7 getmem(40) = ${block}`,
      expect.stringContaining("main.c:8 resume(2)"),
      expect.stringContaining("main.c:9 kprintf("),
      expect.stringContaining("main.c:10 getmem(0) = SYSERR"),
      expect.stringContaining(`main.c:11 freemem(${block}, 40) = `),
      expect.stringContaining("main.c:12 send(2, 7)"),
    ]);
    expect(stderr).toMatch(/\[pid 2\].*receive.* = 7/);
    expect(stderr).not.toMatch(/getstk\((4096|65536)|resched/);
  });

  test("has a page written by --report, with its calls, its output and its finding", () => {
    const folder = kernelWith(OVERFLOW.replace("block[40]", 'kprintf("a line\\n"); block[40]'));
    expect(xinuMem(folder, ["boot", "xinu.elf", "--report", "page.html"]).status).toBe(1);
    const [, data] = /id="data">(.*?)<\/script>/s.exec(readFileSync(join(folder, "page.html"), "utf8"));
    const steps = JSON.stringify(JSON.parse(data).steps);
    expect(steps).toMatch(/getmem\(40\).*3 buffers of 24 bytes.*getbuf gives.*a line/);
    expect(data).toContain("just past a 40-byte block");
  });

  test.each([DEBUG, BARE])("is dumped where it stops, for inspect to read, at %s", (flags) => {
    const folder = kernelWith(OVERFLOW, flags);
    boot(folder, ["--dump", "xinu.core", "--stop-on-error"]);
    const { status, stdout, stderr } = xinuMem(folder, ["inspect", "xinu.core"]);
    expect([status, stderr]).toEqual([0, ""]);
    expect(stdout).toMatch(/prnull +PR_READY.*\n.*Main process +PR_CURR.*\n.*waiter +PR_RECV +30 .* 4,096/);
    expect(stdout).toMatch(/pool +size +free.*\n +0 +24 +2 /);
    expect(stdout).toContain("heap-overflow");
  });

  test.skipIf(!installed("gdb"))(
    "stops at gdb's breakpoint, with a backtrace and a thread for each process",
    async () => {
      const folder = kernelWith(PROGRAM);
      const { child, prints, ended } = startBoot(folder, ["--gdb", "0"]);
      child.stdin.end();
      const [, elf, target] = await prints("stderr", /gdb (\S+) -ex '(target remote 127\.0\.0\.1:\d+)'\n/);
      const commands = [
        target,
        "break twice",
        "continue",
        "backtrace",
        "info threads",
        "thread apply all backtrace",
      ];
      commands.push("print proctab[2].prname", "set var n = 50", "continue");
      const args = ["-nx", "-batch", elf, ...commands.flatMap((line) => ["-ex", line])];
      const { stdout: gdb } = spawnSync("gdb", args, { cwd: folder, encoding: "utf8", timeout: 60_000 });
      expect(gdb).toMatch(/#0 +twice \(n=21\) at main.c:3\n#1 .* main \(\) at main.c:9/);
      for (const name of ["prnull", "Main process", "waiter"])
        expect(gdb).toMatch(new RegExp(`\\d +Thread .*${name}`));
      expect(gdb).toMatch(/ receive \(\) at .*waiting.c:\d+\n#\d .* waiter \(\) at main.c:1/);
      expect(gdb).toMatch(/= "waiter.*exited normally/s);
      expect(await ended).toMatchObject({ status: 0, stdout: expect.stringMatching(/ 100\n$/) });
    },
  );
});

describe.skipIf(!hasGcc)("xinu-mem test", () => {
  test("boots each NAME.elf with its .in and .args, and compares with its .out", () => {
    const elf = readFileSync(
      join(
        kernelWith(`process main(void) {
          char *block = getmem(4);
          int32 digit = getc(CONSOLE) - '0';
          block[digit] = 1;
          kprintf("got %d\\n", digit);
          return freemem(block, 4); }`),
        "xinu.elf",
      ),
    );
    const cases = {
      a: { in: "1\n", out: "got 1\n" },
      b: { in: "2\n", out: "got 3\n" },
      c: { in: "4\n", out: "got 4\n" },
      d: { in: "4\n", out: "got 4\n", args: "--no-check\n" },
    };
    const files = Object.entries(cases).flatMap(([name, texts]) =>
      Object.entries({ elf, ...texts }).map(([ending, contents]) => [`${name}.${ending}`, contents]),
    );
    const { status, stdout } = xinuMem(folderWith(Object.fromEntries(files)), ["test", "."]);
    expect(status).toBe(1);
    expect(stdout.match(/^\w+ +\w\.elf/gm)).toEqual([
      "ok      a.elf",
      "FAILED  b.elf",
      "FAILED  c.elf",
      "ok      d.elf",
    ]);
    expect(stdout).toMatch(
      /- +1 \| got 3\n +\+ +1? *\| got 2\n.*xinu-mem boot b.elf.*< b.in.*heap-overflow/s,
    );
  });
});
