import { describe, expect, test } from "vitest";
import { COMPILERS } from "../../../compile/workbench.ts";
import { changed, errorsOf, runMain, SYSTEM } from "./sources.ts";

const MAIN = `char *a = getmem(32), *b = getmem(32), *c = getmem(32);
freemem(a, 32);
freemem(b, 32);
getstk(64);
bpid32 pool = mkbufpool(16, 3);
char *buffer = getbuf(pool);
freebuf(buffer);`;

// The last column, if there is one, is the write that stores the wrong value.
// biome-ignore format: one bug to a line
const BUGS = [
  ["getmem.c", "block->mlength - size", "block->mlength - size - 8", 3, /getmem lost 8 bytes/, "rest->mlength ="],
  ["getmem.c", "block->mlength - size", "block->mlength - size - 1", 3, /impossible length/, "rest->mlength ="],
  ["getmem.c", "rest->mnext = block->mnext", "rest->mnext = rest", 3, /out of address order/, "rest->mnext ="],
  ["getmem.c", "rest->mnext = block->mnext", "rest->mnext = NULL", 3, /getmem lost 65,536 bytes/],
  ["getmem.c", "memlist.mlength -= size", "", 3, /left memlist.mlength at/],
  ["getmem.c", "*link = rest", "", 3, /still on the free list/],
  ["getmem.c", "roundmb(nbytes)", "roundmb(nbytes) - 8", 3, /too small/],
  ["getmem.c", "return (char *)block", "return (char *)block + 4", 3, /not aligned/],
  ["getmem.c", "return (char *)block", "return NULL", 3, /not all in the heap/],
  ["getmem.c", "return (char *)block", "return minheap", 3, /already in use/],
  ["freemem.c", "join(below);", ";", 5, /did not coalesce/],
  ["freemem.c", "below->mnext = block;", "", 4, /freemem lost 32 bytes/],
  ["freemem.c", "below->mnext, size }", "below->mnext, size + 8 }", 4, /overlap a 32-byte block/, "*block = (struct memblk){"],
  ["freemem.c", "start < (char *)minheap", "size < 64", 4, /freemem refused a 32-byte block/],
  ["getstk.c", "mlength - 4", "mlength - 8", 6, /not the highest word/],
  ["pools.c", "getmem(count * stride)", "getmem(count * size)", 7, /need 60 bytes/],
  ["pools.c", "semcreate(count)", "semcreate(1)", 7, /semaphore's count is 1/],
  ["pools.c", "*word = id;", "", 8, /hidden pool ID of the buffer/],
  ["pools.c", "(word + 1)", "word", 8, /starts one word later/],
  ["pools.c", "wait(buftab[id].bpsem);", "", 8, /semaphore's count is 3/],
  ["pools.c", "signal(buftab[id].bpsem);", "", 9, /semaphore's count is 2/],
  ["pools.c", "freed->bpnext = buftab[id].bpnext;", "", 9, /the rest are lost/],
  ["pools.c", "*word = id;", "*word = id + 1;", 8, /left 1, and not 0, as the hidden pool ID/, "*word = id"],
  ["pools.c", "freed->bpnext = buftab[id].bpnext", "freed->bpnext = (void *)buffer", 9, /not the link word/, "freed->bpnext ="],
  ["pools.c", "id >= nbpools)\n\t\treturn SYSERR", "id >= 0)\n\t\treturn SYSERR", 9, /freebuf refused a 16-byte buffer/],
];

const lineOf = (name, text) => SYSTEM[name].split("\n").findIndex((line) => line.includes(text)) + 1;

describe.skipIf(!COMPILERS[0].present)("the checker, on a program's own calls", () => {
  test.each(BUGS)("finds the call at fault in %s with `%s` as `%s`", async (name, from, to, ...expected) => {
    const [line, message, write] = expected;
    const result = await runMain(changed(name, [from, to]), MAIN, { stopOnError: true });
    expect(result.findings).toMatchObject([
      {
        kind: "corrupt-list",
        file: "main.c",
        line,
        message: expect.stringMatching(message),
        related: write ? [{ file: name, line: lineOf(name, write) }] : [],
      },
    ]);
  });

  test("finds a return with interrupts disabled, and leaves them so", async () => {
    const result = await runMain(
      changed("getmem.c", ["restore(mask); /* on failure */", ""]),
      'getmem(0); kprintf("%d", disable());',
    );
    expect(result.output).toMatch(/^0/);
    expect(result.findings).toMatchObject([
      {
        kind: "interrupts-disabled",
        file: "getmem.c",
        line: lineOf("getmem.c", "SYSERR"),
        related: [{ file: "main.c", line: 3 }],
      },
    ]);
  });

  test("still finds a NULL pointer inside one", async () => {
    const [finding] = errorsOf(
      await runMain(changed("getmem.c", ["*link != NULL && ", ""]), "getmem(1 << 30);", {
        stopOnError: true,
      }),
    );
    expect(finding).toMatchObject({ kind: "invalid-address", line: lineOf("getmem.c", "while") });
  });

  test("still finds the program's own bugs", async () => {
    const result = await runMain(
      SYSTEM,
      "char *a = getmem(20);\na[20] = 0;\nfreemem(a, 20);\na[12] = 0;\nfreemem(a, 20);",
    );
    expect(result.findings.map(({ kind, line }) => `${kind} ${line}`)).toEqual([
      "heap-overflow 4",
      "use-after-free 6",
      "double-free 7",
    ]);
  });
});
