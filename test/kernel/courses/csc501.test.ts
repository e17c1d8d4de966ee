import { describe, expect, test } from "vitest";
import { folderWith, xinuMem } from "../../support/command.ts";
import { COMPILERS } from "../../tools/compile/workbench.ts";
import { NO_COMPILER, runCourse } from "./run-course.ts";

const HEADERS = "conf kernel proc stdio paging q sem sleep io i386 mem systypes".split(" ");
const PRELUDE = `${HEADERS.map((name) => `#include <${name}.h>\n`).join("")}
#define BASE 0x40000
#define PAGE(n) (*(volatile int *)((BASE + (n)) * NBPG))
#define SAY(value) kprintf("%d ", value)
`;
const run = (source, options) => runCourse("csc501", PRELUDE + source, options);

/** The victims when `steps` run in a process with four frames for data, 1032 to 1035, that hold pages 0 to 3. */
async function victims(choose, steps) {
  const source = `work() { xmmap(BASE, 0, 10); PAGE(0); PAGE(1); PAGE(2); PAGE(3); ${steps} }
  main() { ${choose}; resume(create(work, 2000, 30, "work", 0)); sleep(10); }`;
  return (await run(source, { frames: 12 })).printed.split("\n").map(Number);
}

describe.skipIf(NO_COMPILER)("csc501", () => {
  test("is the older Xinu", async () => {
    const { printed, kinds } = await run(`extern int numproc, page_replace_policy;
    idle() {}
    int main() {
      STATWORD ps;
      u_long big = 70000;
      disable(ps);
      int pid = create(idle, 100, 20, "idle", 0, NULL);
      restore(ps);
      kprintf("%d %d %d %d %ld ", getpid(), pid, proctab[pid].pstklen, numproc, big);
      kill(pid);
      kprintf("%d %d %d ", proctab[pid].pstate == PRFREE, numproc, page_replace_policy);
      kprintf("%d %d", proctab[currpid].pdbr / NBPG, read_cr3() / NBPG);
      shutdown();
      kprintf("not reached");
    }`);
    expect([printed, kinds]).toEqual(["49 48 4096 2 70000 1 1 3 1029 1029", []]);
  });

  test("get_bs and xmmap refuse what the handout says", async () => {
    const { printed } = await run(`idle() {}
    main() {
      int heap = vcreate(idle, 2000, 100, 20, "heap", 0);
      SAY(get_bs(1, 0)); SAY(get_bs(1, 257)); SAY(get_bs(8, 1));
      SAY(get_bs(1, 50)); SAY(get_bs(1, 80));
      SAY(xmmap(4095, 1, 1)); SAY(xmmap(BASE, 1, 51)); SAY(xmmap(BASE, 0, 1));
      SAY(xmmap(4096, 1, 50));
      kill(heap);
    }`);
    expect(printed).toBe("-1 -1 -1 50 50 -1 -1 -1 1");
  });

  test("vcreate needs a free store, which kill or the last xmunmap gives back", async () => {
    const { printed } = await run(`idle() {}
    int fits() { return kill(vcreate(idle, 2000, 1, 20, "heap", 0)); }
    holder() { get_bs(7, 1); xmmap(BASE, 7, 1); sleep(100); }
    main() {
      int pid = create(holder, 2000, 30, "holder", 0), i;
      resume(pid);
      for (i = 0; i < 7; i++) xmmap(BASE + i, i, 1);
      SAY(fits());
      kill(pid); SAY(fits());
      xmmap(BASE + 7, 7, 1); SAY(fits());
      xmunmap(BASE); SAY(fits());
    }`);
    expect(printed).toBe("-1 1 -1 1");
  });

  test("a 100-page heap holds exactly two 50-page blocks", async () => {
    const source = `work() { int i; for (i = 0; i < 3; i++) kprintf("%x ", vgetmem(50 * NBPG)); }
    main() { resume(vcreate(work, 2000, 100, 20, "work", 0)); }`;
    expect((await run(source)).printed).toBe("1000000 1032000 ffffffff");
  });

  test("those who map a store see each other's writes, and it outlives one's release_bs", async () => {
    const { printed, kinds } = await run(`other() {
      xmmap(BASE + 5000, 1, 2);
      SAY(PAGE(5001));
      PAGE(5001) = 22;
      suspend(getpid());
      release_bs(1);
    }
    main() {
      int pid = create(other, 2000, 30, "other", 0);
      get_bs(1, 2); xmmap(BASE, 1, 2);
      PAGE(1) = 11;
      resume(pid); SAY(PAGE(1));
      resume(pid); SAY(get_bs(1, 9)); SAY(PAGE(1));
    }`);
    expect([printed, kinds]).toEqual(["11 22 2 22", []]);
  });

  test("data starts at frame 1032, 1016 pages fit, and a stack overrun is reported and survived", async () => {
    const { printed, outcome, kinds } = await run(`work() {
      int values[1200], i, wrong = 0;
      for (i = 0; i < 4; i++) xmmap(BASE + 256 * i, i, 256);
      for (i = 0; i < 1016; i++) PAGE(i) = values[i] = i + 1;
      for (i = 0; i < 1016; i++) wrong += *(int *)((1032 + i) * NBPG) != values[i];
      SAY(wrong);
      PAGE(1016);
    }
    main() { srpolicy(SC); resume(create(work, 2000, 20, "work", 0)); sleep(10); }`);
    expect([printed, outcome, kinds]).toEqual(["0 1032", "completed", ["stack-overflow"]]);
  });

  test.each([
    // The first sweep clears every bit. Page 1 is used again, so page 2 goes before it.
    ["SC", "PAGE(4); PAGE(1); PAGE(5); PAGE(6);", [1032, 1034, 1035]],
    ["FIFO", "PAGE(0); PAGE(4); PAGE(1); PAGE(5);", [1032, 1033]],
    // All tie at 128, so the oldest goes. Then pages 2 and 3 tie at 64.
    ["AGING", "PAGE(4); PAGE(1); PAGE(5);", [1032, 1034]],
    // The second sleep takes page 1 back to age 0, and it is the oldest of those.
    ["AGING", "sleep(3); PAGE(1); sleep(3); PAGE(0); PAGE(4);", [1033]],
    ["LRU", "PAGE(0); PAGE(4);", [1033]],
    // All get the same stamp, so the highest page goes.
    ["LRU", "PAGE(0); PAGE(1); PAGE(2); PAGE(4);", [1035]],
    // Pages 0 and 1 gain a use, and of the other two the higher goes.
    ["LFU", "PAGE(0); PAGE(1); PAGE(4);", [1035]],
  ])("%s replaces by the course's rule: %s", async (policy, steps, expected) => {
    expect(await victims(`srpolicy(${policy})`, steps)).toEqual(expected);
  });

  test("enable_pr_debug prints victims until disable_pr_debug", async () => {
    expect(await victims("enable_pr_debug()", "PAGE(4); disable_pr_debug(); PAGE(5);")).toEqual([1032]);
  });

  test.each([
    ["", [], "-1 256"],
    ["", ["NBSTORES=16"], "128 -1"],
    ["#define MAX_BSTORE 16", [], "128 -1"],
    ["#define MAX_BSTORE 16", ["NBSTORES=8"], "-1 256"],
    ["choose() { srpolicy(LRU); }", [], "128 -1"],
    ["/* try srpolicy(LRU) later */", [], "-1 256"],
    ['char *hint = "srpolicy(LFU)"; // maxpage/100', [], "-1 256"],
    ['char *path = "a//b"; choose() { srpolicy(LRU); } /* #define MAX_BSTORE 8 */', [], "128 -1"],
  ])("counts the stores of %j with %j", async (line, defines, expected) => {
    const source = `${line}\nmain() { SAY(get_bs(15, 128)); SAY(get_bs(0, 256)); }`;
    expect((await run(source, { defines })).printed).toBe(expected);
  });

  test("says when it has guessed 16 stores, and how to have 8", () => {
    const folder = folderWith({ "main.c": `${PRELUDE}main() { srpolicy(LRU); }` });
    const stderrWith = (...flags) =>
      xinuMem(folder, ["run", "main.c", "--course", "csc501", ...flags]).stderr;
    expect(stderrWith()).toMatch(/16 backing stores.*`srpolicy\(LRU\)`.*-DNBSTORES=8\n/);
    expect(stderrWith("-DNBSTORES=8")).not.toContain("backing stores");
  });

  test("a program that reads the console gets -DINPUT, or is told to give it", async () => {
    const source = "main() { char line[8]; line[read(CONSOLE, line, 7)] = 0; SAY(atoi(line)); }";
    expect((await run(source, { defines: ["INPUT=7"] })).printed).toBe("7");
    expect((await run(source)).printed).toContain("-DINPUT=");
  });

  describe.each(COMPILERS)("with $cc", ({ cc, present }) => {
    test.skipIf(!present).each(["0", "2"])("survives a write to each low page at -O%s", async (optimize) => {
      const numbers = Array.from({ length: 300 }, (_, index) => index);
      const source = `int first = 5, zero;
      ${numbers.map((n) => `int add${n}(int sum) { return sum + ${n}; }`).join("\n")}
      int (*adders[])(int) = { ${numbers.map((n) => `add${n}`)} };
      nap(int seconds) { sleep(seconds); }
      scribble() {
        int i, kept = 0;
        for (i = 0; i < 1024; i++) *(volatile char *)(i * NBPG) = 'B';
        for (i = 0; i < 1024; i++) kept += *(volatile char *)(i * NBPG) == 'B';
        SAY(kept);
      }
      main() {
        int i, sum = 0, free = memlist.mlen;
        struct mblock *block;
        resume(create(nap, 2000, 30, "leaves a hole", 1, 1));
        resume(create(nap, 2000, 30, "stays", 1, 3));
        sleep(2);
        resume(create(scribble, 8192, 30, "scribble", 0));
        sleep(2);
        for (i = 0; i < 300; i++) sum = adders[i](sum);
        for (block = memlist.mnext; block; block = block->mnext) free -= block->mlen;
        kprintf("%d %d %d %d", sum, first, zero, free);
      }`;
      const { printed, outcome } = await run(source, { cc, optimize });
      expect([printed, outcome]).toEqual([`1024 ${(299 * 300) / 2} 5 0 0`, "completed"]);
    });
  });
});
