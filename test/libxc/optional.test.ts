import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runFiles } from "xinu-mem";
import { folderWith, runC } from "../support/command.ts";
import { installed } from "../support/installed.ts";

async function printed(body, { before = "", ...options } = {}) {
  const { output, findings } = await runC(`${before}\nprocess main(void) { ${body}; halt(); }`, options);
  expect(findings).toEqual([]);
  return output;
}

describe.each(["gcc", "clang"].filter((cc) => installed(cc)))("with %s", (cc) => {
  test("sscanf converts numbers, words and sets", async () => {
    const body = `int a, b, n; short h; char word[8], set[8], c;
      n = sscanf(" -12 0x1F 777 skip abcdefghi,k-9%", "%d %x %ho %*s %3s%[d-i],%c", &a, &b, &h, word, set, &c);
      kprintf("%d: %d %d %d %s %s %c; ", n, a, b, h, word, set, c);
      kprintf("%d %d %d", sscanf("", "%d", &a), sscanf("x", "%d", &a), sscanf("5%", "%d%% %d", &a, &b))`;
    expect(await printed(body, { cc })).toBe("6: -12 31 511 abc defghi k; -1 0 1");
  });

  test("scanf leaves what ends a number for the next call", async () => {
    const body = `int a, b, n = scanf("%d", &a), sign = getchar();
      fscanf(stdin, "%d", &b);
      kprintf("%d %d %c %d ", n, a, sign, b);
      kprintf("%d", scanf("%d", &a))`;
    expect(await printed(body, { cc, input: "3+4\n\x04" })).toBe("3+4\n1 3 + 4 ^D-1");
  });

  test("the clocks agree", async () => {
    const body = `uint32 now; uint64 ticks = getticks();
      sleepms(2500); getutime(&now);
      kprintf("%d %d %d %u %d", clktime, count1000, ctr1000, now, getticks() > ticks)`;
    expect(await printed(body, { cc, before: "extern uint32 ctr1000;" })).toBe("2 500 2500 1735732802 1");
  });

  test("the loose names work", async () => {
    const body = `char s[] = "abcdef\\n";
      bcopy(s, s + 1, 4);
      hexdump(s, 7, TRUE);
      kprintf("%d %x\\n", &_end - &end, HOLESTART);
      kprintf("%d", stacktrace(getpid()))`;
    expect(await printed(body, { cc, before: "#include <debug.h>\nextern int _end;" })).toMatch(
      /^\w{8} {2}61 61 62 63 64 66 0a {30}\|aabcdf\.\|\n0 a0000\nstack of pid 2: 65536 bytes.*\n( {2}the frame .*\n)+1$/,
    );
  });

  test("a program's own meaning for a name wins, beside the names that it takes from us", async () => {
    const before = `int marks[3], control, start = 4; uint32 ctr1000;
      static int read(void) { return 1; }
      void mark(char *a, char *b) { marks[1] = 2; }
      char *shell = "own";
      union ptentry { int frame; };
      typedef char memmark;
      enum { SHELL_OK = 7, PT_FREE };`;
    const body = `mark("", ""); control = 3; ptinit(2); sleepms(5);
      kprintf("%d %d %d %d %d %s %d %d", read(), marks[1], control, start, ctr1000, shell, PT_FREE, ptcreate(1))`;
    expect(await printed(body, { cc, before })).toBe("1 2 3 4 0 own 8 0");
  });

  test("a function of the program's may be called undeclared from another file, but ours may not be misused", async () => {
    const folder = folderWith({
      "main.c": '#include <xinu.h>\nprocess main(void) { kprintf("%d", mark(2, 3)); halt(); }',
      "own.c": "int mark(int a, int b) { return a * b; }",
    });
    const files = ["main.c", "own.c"].map((name) => join(folder, name));
    expect((await runFiles(files, { cc })).output).toBe("6");
    await expect(runFiles([files[0]], { cc })).rejects.toThrow(/too many arguments/);
  });

  test.each([
    ["udp_register(0, 0, 0)", "udp_register", "network"],
    ["((struct netpacket *)0)->net_ipdst", "netpacket", "network"],
    ["lfscreate(RAM0, 40, 20480)", "RAM0", "files"],
    ['open(0, "a", "r")', "open", "files"],
    ["devtab[0].dvnum", "devtab", "devices"],
    ["\n#include <pci.h>\n", "pci.h", "devices"],
  ])("%j points to boot", async (body, name, part) => {
    await expect(printed(body, { cc })).rejects.toThrow(
      new RegExp(`'${name}' is not .*real Xinu's ${part};.*xinu-mem boot`),
    );
  });
});

test("create refuses a priority of 0 before it looks at its count of arguments", async () => {
  expect(await printed('kprintf("%d", create(main, 1024, 0, (char *)-1, 99999))')).toBe("-1");
});
