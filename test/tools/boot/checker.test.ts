import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import { installed } from "../../support/installed.ts";
import {
  BARE,
  BUILDS,
  boot,
  DEBUG,
  edited,
  functionsOf,
  kernelWith,
  marksIn,
  outputOnQemu,
} from "./support.ts";

const hasGcc = installed("gcc");
const CORRECT = readFileSync(new URL("correct.c", import.meta.url), "utf8");

/** Statements with one fault. They use `volatile`, so that -O2 keeps it. */
const FAULTS = {
  "heap-overflow": `volatile char *a = getmem(16), *b = getmem(16);
    a[16] = 1; /* BUG: heap-overflow */
    freemem((char *)a, 16); freemem((char *)b, 16);`,
  "use-after-free": `volatile char *a = getmem(16), *b;
    freemem((char *)a, 16); b = getmem(16);
    a[12] = 1; /* BUG: use-after-free */
    freemem((char *)b, 16);`,
  "double-free": `char *a = getmem(16);
    freemem(a, 16);
    freemem(a, 16); /* BUG: double-free */`,
  "wrong-size-free": `char *a = getmem(32);
    freemem(a, 8); /* BUG: wrong-size-free */`,
  "buffer-overflow": `volatile char *a = getbuf(mkbufpool(10, 2));
    a[10] = 1; /* BUG: buffer-overflow */
    freebuf((char *)a);`,
  "stack-overflow": `volatile int32 n = 70000;
    { volatile char huge[n]; huge[0] = 1; } /* BUG: stack-overflow */`,
  "uninitialised-value": `static volatile char seen[256]; volatile byte *a = (byte *)getmem(16);
    seen[a[12]] = 1; /* BUG: uninitialised-value */
    freemem((char *)a, 16);`,
  leak: "getmem(24); /* BUG: leak */",
};
const mainWith = (statements) => `process main(void) {\n${statements}\nreturn OK; }`;

/** Expects the findings that `text` has marks for, and no others. Without -g, they have only their function. */
function expectMarked({ findings }, flags, file, name, text) {
  expect(
    findings.map((found) => [found.kind, found.function, found.file && basename(found.file), found.line]),
  ).toEqual(
    marksIn(text).map(({ kind, line }) => [kind, name, ...(flags === BARE ? [null, null] : [file, line])]),
  );
}

/** Every fault, each in a block of its own. The leak is the last, as it is the last to be reported. */
const ALL_FAULTS = Object.values(FAULTS)
  .map((statements) => `{ ${statements} }`)
  .join("\n");

/** A function, what is wrong with it, and the change to memory.c that does that. */
// biome-ignore format: one case to a line
const BROKEN = [
  ["getmem", "leaves its block on the list", "before->mnext = hole->mnext;\n\tif (hole->mlength > size)", "if (0)"],
  ["freemem", "does not join neighbours", "absorbnext(addhole(before, block, block + size));", "addhole(before, block, block + size);"],
  ["freemem", "forgets the total", "memlist.mlength += size;", ""],
  ["getmem", "loses the rest of the heap", "if (hole->mlength > size) addhole", "if (0) addhole"],
];

describe.skipIf(!hasGcc).each(BUILDS)("at %s", (flags) => {
  test("each fault in main is found", () => {
    const main = mainWith(ALL_FAULTS);
    const result = boot(kernelWith(main, flags));
    expectMarked(result, flags, "main.c", "main", main);
    expect([result.outcome, result.status]).toEqual(["completed", 1]);
    const warnings = result.findings.filter(({ severity }) => severity === "warning");
    expect(warnings.map(({ kind }) => kind)).toEqual(["uninitialised-value", "leak"]);
  });

  test("each fault in a system call is found, and traced to main", () => {
    const storing = "proctab[pid].prmsg = message;";
    const files = edited("waiting.c", storing, `${ALL_FAULTS}\n${storing}`);
    const result = boot(kernelWith(mainWith("send(currpid, 0);"), flags, files));
    expectMarked(result, flags, "waiting.c", "send", files["waiting.c"]);
    for (const finding of result.findings) expect(functionsOf(finding).slice(-2)).toEqual(["send", "main"]);
  });

  test("a fault in an interrupt's handler is found", () => {
    const files = edited(
      "clock.c",
      "milliseconds++;",
      `if (++milliseconds == 5) { ${FAULTS["use-after-free"]} }`,
    );
    const result = boot(kernelWith(mainWith("sleepms(10);"), flags, files));
    expectMarked(result, flags, "clock.c", "clkhandler", files["clock.c"]);
  });

  test.each(flags === DEBUG ? BROKEN : BROKEN.slice(0, 2))(
    "a %s that %s is blamed",
    (name, _, before, after) => {
      const files = edited("memory.c", before, after);
      const { status, findings } = boot(kernelWith(mainWith("freemem(getmem(16), 16);"), flags, files));
      expect(findings[0]).toMatchObject({ kind: "corrupt-list", message: expect.stringContaining(name) });
      expect(status).toBe(1);
    },
  );

  test("a correct program draws nothing, wherever the clock preempts it", () => {
    const folder = kernelWith(CORRECT, flags);
    const runs = ["0", "1", "2", "3"].map((seed) => boot(folder, ["--timing-seed", seed]));
    for (const run of runs)
      expect(run).toMatchObject({ outcome: "completed", status: 0, stderr: "", stdout: runs[0].stdout });
    expect(new Set(runs.map(({ stats }) => stats.steps)).size).toBeGreaterThan(1);
  });
});

describe.skipIf(!hasGcc)("the checker", () => {
  test.skipIf(!installed("qemu-system-i386"))("changes nothing that a kernel prints on QEMU", () => {
    const folder = kernelWith(CORRECT);
    const [checked, unchecked] = [boot(folder), boot(folder, ["--no-check"])];
    const expected = outputOnQemu(folder);
    expect(expected).toMatch(/^length 5\n(sum \w+, kill 1\n){3}refused:( -1){12}\n$/);
    expect([checked.stdout, unchecked.stdout]).toEqual([expected, expected]);
    expect(checked.stats.steps).toBe(unchecked.stats.steps);
  });

  test.each([
    [BARE, 1],
    [DEBUG, 0],
  ])("at %s, says %i times how to get lines", (flags, times) => {
    const main = mainWith(`{ ${FAULTS["heap-overflow"]} }\n{ ${FAULTS["double-free"]} }`);
    const { findings, stderr } = boot(kernelWith(main, flags));
    expect(findings.map(({ kind }) => kind)).toEqual(["heap-overflow", "double-free"]);
    expect(stderr.match(/add -g/g) ?? []).toHaveLength(times);
  });

  test.each([DEBUG, BARE])(
    "at %s, finds a branch on an unset value, or --stats says that it cannot",
    (flags) => {
      const main = mainWith('char *a = getmem(16); if (a[12] == 5) kprintf("five"); freemem(a, 16);');
      const { stderr } = boot(kernelWith(main, flags), ["--stats"]);
      expect(stderr).toMatch(
        /a branch depends on a value that was never set|not checked: .*(unset|uninitialised)/,
      );
    },
  );

  test("follows switches through a ctxsw that has a label inside it", () => {
    const files = edited("machine.S", "\tpopal\n\tpopfl", "resumed:\n\tpopal\n\tpopfl");
    const main = `process child(void) { ${FAULTS["heap-overflow"]} return OK; }
      process main(void) { return resume(create(child, 4096, 30, "child", 0)); }`;
    expect(boot(kernelWith(main, DEBUG, files)).findings).toMatchObject([{ pid: 2, process: "child" }]);
  });

  test("knows SYSERR from an allocator that it does not follow", () => {
    const main = mainWith("volatile int32 *x = (int32 *)SYSERR;\nx[2] = 1;");
    expect(boot(kernelWith(main)).findings[0].message).toContain("8 bytes past a SYSERR pointer");
  });

  // One of the two overflows at the push, and the other at the call.
  test.each(["", "pushl $0;"])("has a backtrace of an overflow with no frame pointers (%#)", (first) => {
    const main = `asm("deeper: pushl $0; call deeper; ret");
      process child(void) { asm("${first} call deeper"); }
      process main(void) { return resume(create(child, 4096, 30, "child", 0)); }`;
    const [overflow] = boot(kernelWith(main, BARE), ["--stop-on-error"]).findings;
    expect(overflow.kind).toBe("stack-overflow");
    expect(functionsOf(overflow).slice(0, 3)).toEqual(["deeper", "deeper", "deeper"]);
  });

  test("obeys --no-check, --stop-on-error and --error-on-leak", () => {
    const overflowing = kernelWith(mainWith(`${FAULTS["heap-overflow"]} kprintf("went on");`));
    expect(boot(overflowing, ["--no-check"])).toMatchObject({ status: 0, stdout: "went on", stderr: "" });
    expect(boot(overflowing, ["--stop-on-error"])).toMatchObject({ status: 1, stdout: "" });
    const leaking = kernelWith(mainWith(FAULTS.leak));
    expect([boot(leaking).status, boot(leaking, ["--error-on-leak"]).status]).toEqual([0, 1]);
  });
});

describe.skipIf(!hasGcc).each([DEBUG, BARE])("a changed kernel, at %s", (flags) => {
  test.each([
    ["at the end", "int16 prdesc[5];", "int16 prdesc[5]; uint32 prticks, prfaults[3];"],
    ["in the middle", "pri16 prprio;", "pri16 prprio; uint32 prticks, prfaults[3];"],
  ])("whose procent has more fields %s", (_, before, after) => {
    const main = `process child(void) {
        ${FAULTS["stack-overflow"]}
        return receive(); }
      process main(void) { resume(create(child, 4096, 30, "wide child", 0)); }`;
    const result = boot(kernelWith(main, flags, edited("xinu.h", before, after)));
    expectMarked(result, flags, "main.c", "child", main);
    expect(result).toMatchObject({
      outcome: "idle",
      findings: [{ pid: 2, process: "wide child", message: expect.stringContaining("4096-byte stack") }],
      waiting: [{ pid: 2, function: "child", message: expect.stringContaining("message") }],
    });
  });

  test("whose meminit frees the kernel's image is warned of once, and still checked", () => {
    // The fault is stock Xinu's: a block on each side of the hole from 640 KiB to 1 MiB, though `end` is above both.
    const files = edited(
      "memory.c",
      "addhole(&memlist, end, ramend);",
      `struct memblk *low = addhole(&memlist, end, (char *)0xa0000), *high = low->mnext = (struct memblk *)0x100000;
      *high = (struct memblk){ NULL, ramend - (char *)high }; /* BUG: corrupt-list */`,
    );
    const main = mainWith(`for (int32 i = 0; i < 5; i++) { ${FAULTS["heap-overflow"]} }`);
    const [warning, ...others] = boot(kernelWith(main, flags, files)).findings;
    expectMarked({ findings: [warning] }, flags, "memory.c", "meminit", files["memory.c"]);
    expect(warning).toMatchObject({ severity: "warning", count: 1 });
    expect(warning.notes.join()).toMatch(/cure/);
    expectMarked({ findings: others }, flags, "main.c", "main", main);
  });
});
