// Each NAME.out in programs/ is what the program printed on Linux, built by gcc, with stdout line-buffered.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runFiles } from "xinu-mem";
import { FAREWELL, folderWith, ROOT, xinuMem } from "../support/command.ts";
import { installed } from "../support/installed.ts";

const sourcesIn = (folder) =>
  readdirSync(join(ROOT, "test/posix", folder))
    .filter((name) => name.endsWith(".c"))
    .map((name) => [name, join(ROOT, "test/posix", folder, name)]);
const outputOf = (file) => readFileSync(file.replace(/c$/, "out"), "utf8");

const HEADERS = "stdio stdlib string assert fcntl unistd sys/mman sys/wait"
  .split(" ")
  .map((name) => `#include <${name}.h>\n`)
  .join("");
const folderFor = (source) => folderWith({ "main.c": `${HEADERS}#line 1\n${source}` });
const runPosix = (source, options = {}) =>
  runFiles([join(folderFor(source), "main.c")], { unix: true, ...options });
const command = (source, ...flags) => xinuMem(folderFor(source), ["run", "main.c", ...flags]);

describe.skipIf(!installed("gcc"))("a POSIX program", () => {
  test.each(sourcesIn("programs"))("%s prints what it does on Linux", async (_, file) => {
    const result = await runFiles([file], { unix: true });
    expect(result).toMatchObject({
      outcome: "completed",
      exitStatus: 0,
      findings: [],
      output: outputOf(file),
    });
  });

  test.each([
    { optimize: "2" },
    { frames: 24, reclaim: "bsd" },
    { pae: true, eagerFork: true, check: false },
    { timingSeed: 3 },
  ])("does the same with %o", async (options) => {
    for (const name of ["family", "heap"]) {
      const file = join(ROOT, `test/posix/programs/${name}.c`);
      expect(await runFiles([file], { unix: true, ...options })).toMatchObject({
        findings: [],
        output: outputOf(file),
      });
    }
  });

  test.each(sourcesIn("bugs"))("%s has its bug found, at its line", async (_, file) => {
    const lines = readFileSync(file, "utf8").split("\n");
    const index = lines.findIndex((line) => line.includes("BUG: "));
    const { findings } = await runFiles([file], { unix: true });
    expect(findings.map(({ kind, line }) => [kind, line])).toEqual([
      [/BUG: ([a-z-]+)/.exec(lines[index])[1], index + 1],
    ]);
  });

  test("runs for as many steps with the checker as without", async () => {
    const file = join(ROOT, "test/posix/programs/malloc-fork.c");
    const [checked, unchecked] = [
      await runFiles([file], { unix: true }),
      await runFiles([file], { unix: true, check: false }),
    ];
    expect(checked.stats.steps).toBe(unchecked.stats.steps);
  });

  test.each([
    ["return *(int *)0;", 11],
    ["*(int *)0x500000 = 1;", 11],
    ["char big[9 << 20]; big[0] = 1;", 11],
    ["volatile int zero = 0, five = 5; return five / zero;", 8],
    ['return *(char *)mmap(0, 1, PROT_READ, MAP_SHARED, open("empty", O_RDWR | O_CREAT, 0600), 0);', 7],
    ["char *p = malloc(1); free(p); free(p);", 6],
  ])("tells its parent that `%s` is signal %i", async (body, signal) => {
    const source = `int child(void) { ${body} }
      int main(void) { int s; if (fork() == 0) return child(); wait(&s); printf("%d", WTERMSIG(s)); }`;
    expect(await runPosix(source, { check: false })).toMatchObject({ output: `${signal}`, exitStatus: 0 });
  });

  test("hands an orphan to init", async () => {
    const { output } = await runPosix(
      'int main(void) { if (fork() == 0) { sleep(1); printf("%d", getppid()); } }',
    );
    expect(output).toBe("1");
  });

  test("reads its input with no echo, and keeps standard error apart", async () => {
    const source = `int main(int argc, char **argv) {
      int n, sum = atoi(argv[argc - 1]);
      while (scanf("%d", &n) == 1) sum += n;
      printf("%d", sum);
      open("absent", O_RDONLY);
      perror("open");
    }`;
    expect(await runPosix(source, { input: "1 2\n3\n", arg: ["x", "10"] })).toMatchObject({
      output: "16",
      errorOutput: "open: No such file or directory\n",
    });
  });

  test("fails the command if main's status is not 0", () => {
    const returned = command("int main(int argc, char **argv) { return argc; }", "--arg", "a", "--arg", "-b");
    expect(returned).toMatchObject({
      status: 1,
      stdout: "",
      stderr: "note: the program's exit status is 3\n",
    });
    const { status, stderr } = command("int main(void) { assert(1 == 2); }", "--unix");
    expect(status).toBe(1);
    expect(stderr).toMatch(/main.c:1: main: Assertion `1 == 2' failed.\n.*134.*SIGABRT/);
  });

  test("is warned when it meets a limit that Linux does not have", async () => {
    const { findings } = await runPosix(
      "int main(void) { for (int i = 0; i < 100; i++) if (fork() == 0) break; }",
    );
    expect(findings).toMatchObject([{ kind: "machine-limit", severity: "warning", line: 1 }]);
  });

  test.each([
    ['int main(void) { execlp("ls", "ls", NULL); }', /main.c:1: 'execlp' is not supported.*no exec/],
    ["int main(void) { int ends[2]; pipe(ends); }", /'pipe' is not supported.*no pipes/],
    ["int main(void) { kill(getpid(), 9); }", /'kill' is not supported.*no signals/],
    ["#include <signal.h>\nint main(void) { signal(SIGINT, 0); }", /main.c:\d+: 'signal' is not supported/],
    [
      "#include <pthread.h>\nint main(void) { pthread_exit(0); }",
      /'pthread_exit' is not supported.*no threads/,
    ],
    ['int main(void) { getenv("HOME"); }', /'getenv' is not defined/],
  ])("is refused by name: %s", async (source, message) => {
    await expect(runPosix(source)).rejects.toThrow(message);
  });

  test("is stopped at a file that only Linux has", async () => {
    const { findings } = await runPosix('int main(void) { fopen("/proc/self/maps", "r"); }');
    expect(findings).toMatchObject([{ kind: "unsupported", line: 1 }]);
  });

  test("stays a Xinu program if it uses a call of Xinu's", () => {
    const source = `int shared;
      int main(void) { int pid = fork(); if (pid == 0) { shared = 1; exit(0); } waitpid(pid, 0, 0); kprintf("%d", shared); }`;
    const folder = folderWith({ "main.c": `#include <sys/wait.h>\n#include <unistd.h>\n${source}` });
    const { stdout, stderr } = xinuMem(folder, ["run", "main.c", "--unix"]);
    expect(stdout).toBe(`1${FAREWELL}`);
    expect(stderr).toMatch(/uses Xinu's kprintf.*globals shared/);
  });

  test("is told to add --unix", () => {
    expect(command("int main(void) { fork(); }").stderr).toMatch(/add --unix\n$/);
    const folder = folderWith({
      "main.c": '#include <stdio.h>\nint main(void) { printf("%ld", 1L); return 0; }',
    });
    expect(xinuMem(folder, ["run", "main.c"]).stderr).toMatch(/`%ld`: add --unix/);
  });

  test("can be kept as an ELF file, and dumped", () => {
    const folder = folderFor(
      'int n = 7; int main(void) { char *p = malloc(n); printf("%d\\n", n); p[n] = 0; }',
    );
    xinuMem(folder, ["run", "main.c", "--unix", "--keep-elf", "main.elf", "--dump", "main.core"]);
    expect(xinuMem(folder, ["run", "main.elf", "--unix"]).stdout).toBe("7\n");
    expect(xinuMem(folder, ["run", "main.elf"]).stderr).toMatch(/add --unix/);
    expect(xinuMem(folder, ["run", "main.elf", "--unix", "--frames", "8000"]).stderr).toMatch(
      /same --frames/,
    );
    expect(JSON.parse(xinuMem(folder, ["inspect", "main.core", "--json"]).stdout).problems).toEqual([]);
    expect(xinuMem(folder, ["inspect", "main.core", "--allocations"]).stdout).toMatch(/malloc/);
  });
});
