import { expect, test } from "vitest";
import { run } from "xinu-mem";
import { folderWith, runC, xinuMem } from "../../support/command.ts";

test.each(["0", "2"])(
  "a loop that only sleeps is idle at -O%s, and each process's place is given",
  async (optimize) => {
    const { outcome, findings, waiting } = await runC(
      `process server(void) { return receive(); }
     process main(void) {
       resume(create(server, 4096, 30, "server", 0));
       while (TRUE) sleep(100);
     }`,
      { optimize },
    );
    expect([outcome, findings]).toEqual(["idle", []]);
    expect(waiting.map(({ message, line }) => [message, line])).toEqual([
      ['pid 2 ("Main process") is asleep', 4],
      ['pid 3 ("server") waits for a message', 1],
    ]);
  },
);

test.each([
  ["counts", "for (int i = 0; i < 500; i++) sleep(1);"],
  ["reads the clock", "while (clktime < 500) sleep(1);"],
  ["sleeps in a function that it calls first", "slowly();"],
])("a program that %s is not cut short", async (_, wait) => {
  const { outcome, output } = await runC(`
    void slowly(void) { for (int i = 0; i < 500; i++) sleep(1); kprintf("slowly "); }
    process nap(void) { while (TRUE) sleepms(300); }
    process main(void) {
      resume(create(nap, 4096, 20, "nap", 0));
      ${wait}
      ${wait === "slowly();" ? "" : 'kprintf("slowly ");'}
      while (TRUE) sleep(100);
    }`);
  expect([outcome, output]).toEqual(["idle", "slowly "]);
});

test.each(["recvtime(100);", "{ recvclr(); sleep(10); }"])(
  "a loop of %s is idle once the others have finished",
  async (body) => {
    const { outcome, output } = await runC(`
      void late(void) { sleep(500); kprintf("late"); }
      process main(void) { resume(create(late, 4096, 20, "late", 0)); while (TRUE) ${body} }`);
    expect([outcome, output]).toEqual(["idle", "late"]);
  },
);

test("a program's own function is not taken for ours by its name", async () => {
  const { outcome } = await runC(`
    void sleep10(void) { static int calls; if (++calls == 300) halt(); sleepms(100); }
    process main(void) { while (TRUE) sleep10(); }`);
  expect(outcome).toBe("completed");
});

test("the command says where each process waits, and succeeds", () => {
  const folder = folderWith({ "main.c": "#include <xinu.h>\nprocess main(void) { return getchar(); }" });
  const { stderr, status } = xinuMem(folder, ["run", "main.c"], { input: "" });
  expect(stderr).toContain('pid 2 ("Main process") waits for input from the console at main.c:2');
  expect(status).toBe(0);
});

test("a reader with no input is idle under --unix too, where the daemon may sleep", async () => {
  const { outcome } = await runC("process main(void) { return getchar(); }", { unix: true });
  expect(outcome).toBe("idle");
});

test("waiting on a semaphore that was never created is still a deadlock, although it is the console's", () => {
  const { outcome, output } = run(
    function* (sys) {
      yield* sys.wait(0);
    },
    { input: "unread\n" },
  );
  expect([outcome, output]).toEqual(["deadlock", ""]);
});

test("an empty busy loop is idle, unless the step limit comes first or it starves another process", async () => {
  const spin = "process main(void) { while (TRUE); }";
  expect((await runC(spin)).outcome).toBe("idle");
  expect((await runC(spin, { maxSteps: 1e6 })).outcome).toBe("limit");
  const starving = `process child(void) { return OK; }
    process main(void) { resume(create(child, 4096, 10, "child", 0)); while (TRUE); }`;
  expect((await runC(starving, { maxSteps: 1.1e8 })).outcome).toBe("limit");
});
