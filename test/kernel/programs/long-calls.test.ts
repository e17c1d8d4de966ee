// One call, whose arguments ask for any amount of work, must not outlast the limits.
import { expect, test } from "vitest";
import { runC } from "../../support/command.ts";

const withText = (call) => `char text[1 << 20];
process main(void) { memset(text, 'x', sizeof text - 1); ${call}; return OK; }`;

test.each(["fprintf(NULLDEV, text)", 'fprintf(NULLDEV, "%s", text)', "memdump(text)"])(
  "%s stops at the step limit",
  async (call) => {
    const { findings, stats } = await runC(withText(call), { maxSteps: 8e6, check: false });
    expect(findings).toMatchObject([{ kind: "step-limit", line: 2, through: call.split("(")[0] }]);
    expect(stats.steps).toBeLessThan(8.01e6);
  },
);

test("the strings of one call are limited together", async () => {
  const call = 'fprintf(NULLDEV, "%s%s%s%s%s", text, text, text, text, text)';
  const { outcome, findings } = await runC(withText(call), { check: false });
  expect([outcome, findings]).toMatchObject(["limit", [{ kind: "text-limit", line: 2 }]]);
});

test("a string with no end is not read for ever", async () => {
  const source =
    "process main(void) { memset((void *)0x400000, 'x', 5 << 20); return kprintf((char *)0x400000); }";
  expect((await runC(source, { check: false })).findings).toMatchObject([{ kind: "text-limit" }]);
});

test.each([
  "write(1, 0, 1 << 24)",
  'write(open("a", O_RDWR | O_CREAT), 0, 1 << 22)',
  'int fd = open("a", O_RDWR | O_CREAT); ftruncate(fd, 1 << 22); read(fd, (void *)0x200000, 1 << 20)',
  "mlock(mmap(0, 1 << 22, PROT_WRITE, MAP_PRIVATE | MAP_ANON, 0, 0), 1 << 22)",
])("under Unix, %s stops at the step limit", async (call) => {
  const maxSteps = 100_000;
  const source = `#include <unix.h>\nprocess main(void) { ${call}; return OK; }`;
  const { outcome, stats } = await runC(source, { unix: true, check: false, maxSteps });
  expect(outcome).toBe("limit");
  expect(stats.steps).toBeLessThan(2 * maxSteps);
});

test("a call's access that faults for ever, through a copy of the page directory, stops too", async () => {
  const source = `int copy[1024] __attribute__((aligned(4096)));
process paged(void) {
  char *text = vgetmem(8);
  int *directory;
  asm volatile("mov %%cr3, %0" : "=r"(directory));
  memcpy(copy, directory, 16);
  disable();
  asm volatile("mov %0, %%cr3" : : "r"(copy));
  return kprintf(text);
}
process main(void) { return resume(vcreate(paged, 4096, 8, 30, "paged", 0)); }`;
  expect((await runC(source, { check: false, maxSteps: 50_000 })).findings).toMatchObject([
    { kind: "step-limit", line: 9 },
  ]);
});

test.each(["waitpid(child)", "for (int page = 0; page < 64; page++) pages[page * NBPG] = 1"])(
  "with a ready list that always yields the waiter, the wait in %s stops too",
  async (wait) => {
    const source = `#include <unix.h>
process main(void) {
  pid32 child = vcreate(main, 4096, 1, 10, "child", 0);
  char *pages = mmap(0, 64 * NBPG, PROT_WRITE, MAP_PRIVATE | MAP_ANON, 0, 0);
  disable();
  queuetab[readylist].qnext = currpid, queuetab[currpid].qprev = EMPTY;
  ${wait};
}`;
    const { findings } = await runC(source, { unix: true, frames: 16, check: false, maxSteps: 200_000 });
    expect(findings).toMatchObject([{ kind: "step-limit", line: 7 }]);
  },
);
