// Programs that are built against a student's own xinu.h, given by -I.
import { describe, expect, test } from "vitest";
import { folderWith, xinuMem } from "../../support/command.ts";
import { installed } from "../../support/installed.ts";

const FIELDS =
  "unsigned short prstate; short prprio; char *prstkptr, *prstkbase; unsigned prstklen; char prname[16];";
const REST = "int prsem, prparent; unsigned prmsg; char prhasmsg; short prdesc[5];";

const header = (fields) => `struct procent { ${fields} };
extern struct procent proctab[];
struct memblk { struct memblk *mnext; unsigned mlength; };
extern struct memblk memlist;
extern int currpid;
int kprintf(char *, ...);
char *getmem(unsigned);
`;
const READS_TABLE =
  '#include <xinu.h>\nint main(void) { kprintf("%s\\n", proctab[currpid].prname); return 0; }\n';
// It takes from the top of the first block, and main overruns what it gets.
const OWN_GETMEM = `#include <xinu.h>
char *getmem(unsigned n) { struct memblk *b = memlist.mnext; n = (n + 7) & ~7; b->mlength -= n; memlist.mlength -= n; return (char *)b + b->mlength; }
int main(void) { volatile char *p = getmem(5); kprintf("got it\\n");
  p[5] = 1; return 0; }
`;

function run(fields, source, ...flags) {
  const folder = folderWith({ "include/xinu.h": header(fields), "main.c": source });
  return xinuMem(folder, ["run", "main.c", "-I", "include", ...flags]);
}

describe.skipIf(!installed("gcc"))("with a student's own xinu.h", () => {
  test.each([
    [`${FIELDS} ${REST} int prbytes;`, "has 60 bytes where our kernel's has 56"],
    [`${FIELDS} ${REST.replace("prsem, prparent", "prparent, prsem")}`, "has prparent at offset 32"],
  ])("a changed procent is refused if proctab is used", (fields, difference) => {
    const { status, stdout, stderr } = run(fields, READS_TABLE);
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toContain(`main.c:2 uses proctab, but its struct procent ${difference}`);
    expect(stderr).toContain("xinu-mem boot");
  });

  test.skipIf(!installed("clang"))("the same under clang", () => {
    expect(run(`${FIELDS} ${REST} int prbytes;`, READS_TABLE, "--cc", "clang").stderr).toContain(
      "has 60 bytes",
    );
  });

  test("an unchanged procent is read", () => {
    expect(run(`${FIELDS} ${REST}`, READS_TABLE).stdout).toMatch(/^Main process\n/);
  });

  test.each(["-O0", "-O2"])("a replaced getmem is followed at %s, whatever procent is", (level) => {
    const { stdout, stderr } = run(`${FIELDS} int prbytes;`, OWN_GETMEM, level);
    expect(stdout).toMatch(/^got it\n/);
    expect(stderr).toMatch(/^error: heap-overflow: .* just past a 5-byte block\n {2}--> main.c:4 /);
  });
});
