import { setTimeout } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { installed } from "../../support/installed.ts";
import { BARE, BUILDS, boot, edited, functionsOf, kernelWith, marksIn, startBoot } from "./support.ts";

const hasGcc = installed("gcc");

describe.skipIf(!hasGcc)("completed", () => {
  test.each([
    ["the last process ends", "return OK;"],
    ["the kernel spins in halt", "halt();"],
    ["the CPU is halted with interrupts off", 'asm("cli; hlt");'],
  ])("when %s", (_, ending) => {
    const result = boot(kernelWith(`process main(void) { kprintf("one\\ntwo\\n"); ${ending} }`));
    expect(result).toMatchObject({ outcome: "completed", status: 0, stdout: "one\ntwo\n", stderr: "" });
  });

  test("sleep(100) passes 100 s on the kernel's clock, in few steps", () => {
    const { outcome, stdout, stats } = boot(
      kernelWith(`process main(void) {
        uint32 start = milliseconds;
        sleep(100);
        kprintf("%u", milliseconds - start); }`),
    );
    expect([outcome, stdout]).toEqual(["completed", "100000"]);
    expect(stats.milliseconds).toBeCloseTo(100_000, -3);
    // To spin for that long would take 10,000 million.
    expect(stats.steps).toBeLessThan(50e6);
  });
});

describe.skipIf(!hasGcc)("idle", () => {
  test("a test that sleeps long, before an endless loop, is not cut short", () => {
    const main = `void test(void) { sleep(20); kprintf("woke"); }
      process main(void) { test(); for (;;) sleep(100); }`;
    expect(boot(kernelWith(main))).toMatchObject({ outcome: "idle", stdout: "woke" });
  });

  const WAITERS = `process listener(void) { return receive() + 1; }
    process spinner(void) { for (;;); }
    process main(void) {
      resume(create(listener, 1024, 30, "listener", 0));
      resume(create(spinner, 1024, 10, "spinner", 0));
      create(listener, 1024, 30, "unstarted", 0);
      for (;;) getc(CONSOLE); }`;

  test.each(BUILDS)("says who waits for what, at %s", (flags) => {
    const { outcome, status, findings, waiting, stderr } = boot(kernelWith(WAITERS, flags), [], "typed\n");
    expect([outcome, status, findings]).toEqual(["idle", 0, []]);
    expect(waiting).toMatchObject([
      { pid: 1, process: "Main process", message: expect.stringMatching(/input from the console/) },
      {
        pid: 2,
        function: "listener",
        message: expect.stringMatching(/message/),
        line: flags === BARE ? null : 1,
      },
      { pid: 3, function: "spinner", message: expect.stringMatching(/endless loop/) },
      { pid: 4, process: "unstarted", message: expect.stringMatching(/suspended/) },
    ]);
    for (const { message } of waiting) expect(stderr).toContain(message);
  });

  test("a shell that waits on a semaphore is no deadlock", () => {
    const result = boot(
      kernelWith(`process shell(void) { return wait(semcreate(0)); }
        process main(void) { resume(create(shell, 1024, 30, "shell", 0)); }`),
    );
    expect(result).toMatchObject({
      outcome: "idle",
      status: 0,
      findings: [],
      waiting: [{ process: "shell" }],
    });
  });
});

describe.skipIf(!hasGcc)("deadlock", () => {
  test.each(BUILDS)("of two processes on semaphores, at %s", (flags) => {
    const source = `sid32 left, right;
      process other(void) { wait(right); wait(left); return OK; }
      process main(void) {
        left = semcreate(1); right = semcreate(1);
        wait(left);
        resume(create(other, 1024, 30, "other", 0));
        wait(right); /* BUG: deadlock */
        return OK; }`;
    const { outcome, status, findings, stderr } = boot(kernelWith(source, flags));
    expect([outcome, status]).toEqual(["deadlock", 1]);
    expect(findings).toMatchObject(
      flags === BARE ? [{ kind: "deadlock", function: "main" }] : marksIn(source),
    );
    // The console has semaphore 0.
    expect(stderr).toMatch(/"Main process".* semaphore 2/);
    expect(stderr).toMatch(/"other".* semaphore 1/);
  });

  test("on a pool says who holds its buffers", () => {
    const source = `process hog(bpid32 pool) { getbuf(pool); return OK; }
      process main(void) {
        bpid32 pool = mkbufpool(8, 1);
        resume(create(hog, 1024, 30, "hog", 1, pool));
        getbuf(pool); /* BUG: deadlock */ }`;
    const { outcome, findings } = boot(kernelWith(source));
    expect(outcome).toBe("deadlock");
    expect(findings).toMatchObject(marksIn(source));
    expect(findings[0].related).toMatchObject([
      { line: 1, message: expect.stringMatching(/"hog".* holds 1 buffer of pool 0/) },
    ]);
  });

  test("of a sleeper, when the timer is masked", () => {
    const result = boot(
      kernelWith('process main(void) { asm("outb %0, $0x21" : : "a"((char)0xff)); sleep(1); }'),
    );
    expect(result).toMatchObject({
      outcome: "deadlock",
      status: 1,
      findings: [{ message: expect.stringMatching(/timer cannot interrupt/) }],
    });
  });
});

describe.skipIf(!hasGcc)("panic", () => {
  test("through panic, whose own message is printed in full", () => {
    const source = `void check(int32 n) {
        if (n > 2) panic("too many"); /* BUG: panic */ }
      process main(void) { check(3); }`;
    const { outcome, status, stdout, findings } = boot(kernelWith(source));
    expect([outcome, status, stdout]).toEqual(["panic", 1, "panic: too many\n"]);
    expect(findings).toMatchObject(marksIn(source));
    expect(findings[0].message).toContain("too many");
    expect(functionsOf(findings[0])).toEqual(["panic", "check", "main"]);
  });

  test.each([
    ["divide-error", "volatile int32 zero = 0; return 7 / zero;", 0],
    ["unknown-opcode", 'asm("ud2");', 6],
    ["panic", 'asm("movl %0, %%ds" : : "r"(0x78));', 13],
  ])("the trap handler catches a fault of kind %s", (kind, statement, vector) => {
    const result = boot(kernelWith(`process main(void) {\n${statement}\n}`));
    expect(result).toMatchObject({
      outcome: "panic",
      status: 1,
      stdout: `exception ${vector} in process 1\npanic: cannot go on\n`,
      findings: [{ kind, file: "main.c", line: 2, function: "main" }],
    });
  });

  test.each(BUILDS)("a fault in the clock's handler is traced through the interrupt, at %s", (flags) => {
    const clock = edited(
      "clock.c",
      "milliseconds++;",
      "slice += 7 / (5 - ++milliseconds); /* BUG: divide-error */",
    );
    const main = `volatile uint32 count;
      __attribute__((noipa)) void work(void) { while (++count != 0); }
      process main(void) { work(); return OK; }`;
    const { outcome, findings } = boot(kernelWith(main, flags, clock));
    expect(outcome).toBe("panic");
    expect(findings).toMatchObject(flags === BARE ? [{ kind: "divide-error" }] : marksIn(clock["clock.c"]));
    expect(functionsOf(findings[0])).toEqual(["clkhandler", "clkdisp", "work", "main"]);
  });

  test("a triple fault gives the first exception and its line", () => {
    const source = `process main(void) {
        static char empty[6];
        volatile int32 zero = 0;
        asm("cli; lidt %0" : : "m"(empty));
        return 7 / zero; /* BUG: divide-error */ }`;
    const { outcome, status, stdout, findings } = boot(kernelWith(source));
    expect([outcome, status, stdout]).toEqual(["panic", 1, ""]);
    expect(findings).toMatchObject(marksIn(source));
    expect(findings[0].message).toMatch(/triple fault.* divide error/);
  });
});

describe.skipIf(!hasGcc)("a run that would never end", () => {
  const BUSY = `process waiter(void) { return receive(); }
    process main(void) {
      resume(create(waiter, 4096, 30, "waiter", 0));
      kprintf("started\\n");
      disable();
      for (volatile uint32 n = 0;; n++); }`;
  const WHERE_EACH_IS = /--> main.c:6 in main.*"waiter".* at main.c:1/s;

  test("stops at --max-steps, and says where each process is", () => {
    const { outcome, status, stdout, stderr, stats } = boot(kernelWith(BUSY), ["--max-steps", "3000000"]);
    expect([outcome, status, stdout]).toEqual(["limit", 1, "started\n"]);
    expect(stats.steps).toBeCloseTo(3e6, -4);
    expect(stderr).toMatch(WHERE_EACH_IS);
  });

  test("stops at --max-output", () => {
    const folder = kernelWith('process main(void) { for (;;) kprintf("again "); }');
    const { outcome, status, stdout } = boot(folder, ["--max-output", "600"]);
    expect([outcome, status, stdout.slice(0, 600)]).toEqual(["limit", 1, "again ".repeat(100)]);
    expect(stdout.length).toBeLessThan(610);
  });

  /** A signal that comes before the run is watched ends it without a word, so it is then sent later. */
  async function interrupted(folder, delay) {
    const { child, prints, ended } = startBoot(folder, ["--max-steps", "0"]);
    await prints("stdout", /started/);
    await setTimeout(delay);
    child.kill("SIGINT");
    const result = await ended;
    return result.signal && result.stderr === "" ? interrupted(folder, 2 * delay) : result;
  }

  test("stops at Ctrl-C, and says where each process is", async () => {
    const { status, stdout, stderr } = await interrupted(kernelWith(BUSY), 500);
    expect([status, stdout]).toEqual([130, "started\n"]);
    expect(stderr).toMatch(/^error: interrupted: /);
    expect(stderr).toMatch(WHERE_EACH_IS);
  });
});
