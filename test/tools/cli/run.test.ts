import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { FAREWELL, folderWith, ROOT, xinuMem } from "../../support/command.ts";
import { installed } from "../../support/installed.ts";

function run(files, ...flags) {
  const folder = folderWith(files);
  const result = xinuMem(folder, ["run", Object.keys(files)[0], "--report", "report.json", ...flags]);
  const report =
    result.status === 2 ? undefined : JSON.parse(readFileSync(join(folder, "report.json"), "utf8"));
  return { ...result, report, folder };
}

const c = (...lines) => ({ "main.c": ["#include <xinu.h>", ...lines].join("\n") });

describe.skipIf(!installed("gcc"))("a C program", () => {
  test("that completes prints only its console, and exits with 0", () => {
    const { stdout, stderr, status, report } = run(
      c('int main() { kprintf("%d\\r\\n\\n\\r", N); }'),
      "-DN=7",
      "-O2",
    );
    expect([stdout, stderr, status]).toEqual([`7\n\n${FAREWELL}`, "", 0]);
    expect(report).toMatchObject({
      outcome: "completed",
      findings: [],
      stats: { faults: 0, evictions: 0, writebacks: 0 },
    });
  });

  test("that panics says so", () => {
    const { stdout, status, report } = run(c("int main() {", 'panic("no more"); }'));
    expect([stdout, status, report.outcome]).toEqual(["\n\npanic: no more\n\n", 1, "panic"]);
    expect(report.findings).toMatchObject([
      { kind: "panic", file: "main.c", line: 3, pid: 2, address: null },
    ]);
  });

  test("that deadlocks says who waits on what, and where", () => {
    const { stderr, status, report } = run(
      c(
        "sid32 a, b;",
        "void take(sid32 first, sid32 second) { wait(first); sleepms(5);",
        "  wait(second); }",
        "int main() { a = semcreate(1); b = semcreate(1);",
        '  resume(create(take, 1024, 30, "ab", 2, a, b)); resume(create(take, 1024, 30, "ba", 2, b, a));',
        "  receive(); }",
      ),
    );
    expect([status, report.outcome]).toEqual([1, "deadlock"]);
    expect(stderr.trimEnd().split("\n")).toEqual([
      'error: deadlock: no process can ever run again: pid 4 ("ba") waits on semaphore 2',
      '  --> main.c:4 in take (pid 4, "ba"), through wait',
      "    4 |   wait(second); }",
      '  pid 3 ("ab") waits on semaphore 3 at main.c:4',
      '  pid 2 ("Main process") waits for a message at main.c:7',
    ]);
  });

  test("that never ends stops at the limit, which a flag lifts", () => {
    const program = c(
      "void nap() { sleep(9999); }",
      'int main() { int i; resume(create(nap, 1024, 30, "nap", 0));',
      "for (i = 0; i < 99999; i++); }",
    );
    const { status, report } = run(program, "--max-steps", "5e4");
    expect([status, report.outcome, report.stats.steps]).toEqual([1, "limit", 50_000]);
    expect(report.findings).toMatchObject([{ kind: "step-limit", line: 4, related: [{ pid: 3, line: 2 }] }]);
    expect(run(program, "--max-steps", "0").report.outcome).toBe("completed");
  });

  test("that prints for ever stops at the output limit", () => {
    const { stdout, report } = run(c('int main() { for (;;) kprintf("1234"); }'), "--max-output", "1K");
    expect([stdout.length, report.outcome, report.findings[0].kind]).toEqual([1024, "limit", "output-limit"]);
  });

  test.each([
    ['asm("ud2");', "unknown-opcode", /no instruction 0f 0b, found at 0x001\w{5}/],
    ["volatile int zero = 0; return 7 / zero;", "divide-error", /division by zero/],
    ['asm("int $0x21");', "bad-trap", /no handler for interrupt 33/],
  ])("that runs %s stops at that line", (statement, kind, message) => {
    const { status, report } = run(c("int main() {", statement, "}"));
    expect([status, report.outcome]).toEqual([1, "panic"]);
    expect(report.findings).toMatchObject([{ kind, line: 3, message: expect.stringMatching(message) }]);
  });

  test("that does not compile exits with 2", () => {
    const { stdout, stderr, status } = run(c("int main() { return }"));
    expect([stdout, status]).toEqual(["", 2]);
    expect(stderr).toMatch(/main\.c:2:\d+: error/);
  });

  test("can be kept as an ELF file, and run from that", () => {
    const { folder } = run(c('int main() { kprintf("kept"); }'), "--keep-elf", "kept.elf");
    expect(xinuMem(folder, ["run", "kept.elf"]).stdout).toBe(`kept${FAREWELL}`);
  });

  test("that is too large for the machine is told which flag to give", () => {
    const program = c("char big[6 << 20];", "int main() { big[sizeof big - 1] = 1; }");
    const [, size] = /--memory (\w+)/.exec(run(program).stderr);
    expect(run(program, "--memory", size).status).toBe(0);
  });
});

describe("a TypeScript program", () => {
  const MAIN = 'import { OK, type System } from "xinu-mem";\nexport default function* main(sys: System) {\n';

  test("runs from any folder, with files of its own, however it was saved", () => {
    const source = `import { word } from "./word";\n${MAIN}yield* sys.kprintf("%s %d", word, OK); }`;
    const files = {
      "mé in.ts": Buffer.from(`\uFEFF${source.replaceAll("\n", "\r\n")}`, "utf16le"),
      "word.ts": '\uFEFFexport const word = "hé";',
    };
    expect(run(files).stdout).toBe(`hé 1${FAREWELL}`);
  });

  test.each([
    ["sys.getmem(8);\nyield* sys.getpid();", "missing-yield"],
    ['throw new Error("oops");', "exception"],
    ["yield* sys.receive();", "deadlock"],
    ['yield* sys.load("u8", -1);', "invalid-address"],
  ])("that runs %s is reported at that line", (statement, kind) => {
    const { status, stderr, report } = run({ "mé in.ts": `${MAIN}${statement}\n}` });
    expect(status).toBe(1);
    expect(report.findings).toMatchObject([{ kind, file: "mé in.ts", line: 3, function: "main" }]);
    expect(stderr).toContain(`    3 | ${statement.split("\n")[0]}`);
  });

  test.each([
    [
      `${MAIN}helper(sys); }\nfunction* helper(sys: System) { yield* sys.getpid(); }`,
      /main\.ts:3: helper\(\.\.\.\) would never run/,
    ],
    [
      `${MAIN}const pid = helper(sys); }\nfunction* helper(sys) { return yield* sys.getpid(); }`,
      /main\.ts:3: helper/,
    ],
    [`${MAIN}new Q().put(sys); }\nclass Q { *put(sys) { yield* sys.getpid(); } }`, /main\.ts:3: put/],
    [
      `${MAIN}[1].forEach(() => a(sys)); }\nfunction* a(s) { yield* b(s); }\nfunction* b(s) { yield* s.yield(); }`,
      /main\.ts:3: a/,
    ],
    ["export const x = 1;", /has no main/],
    ["let = = 3", /main\.ts:1:6/],
    ["\nnull.x;", /main\.ts:2: loading it threw TypeError/],
  ])("that cannot be loaded exits with 2: %#", (source, message) => {
    const { status, stderr } = run({ "main.ts": source });
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });

  test("whose promise fails after the run is told the line, whatever the case of its name", () => {
    const { status, stderr } = run({ "MAIN.TS": `${MAIN}Promise.reject(new Error("late")); }` });
    expect([status, stderr]).toEqual([
      1,
      "error: MAIN.TS:3: after the run, a promise or a timer threw Error: late\n",
    ]);
  });

  test("may use generators of its own, and hand a helper's on", () => {
    const source = `${MAIN}const later = pid(sys), wrap = () => pid(sys), all = [...count(2)];
      yield* sys.kprintf("%d %d %d", yield* later, yield* wrap(), all.length); }
      function* pid(sys) { return yield* sys.getpid(); }
      function* count(n) { if (n > 0) { yield n; yield* count(n - 1); } }`;
    expect(run({ "main.ts": source }).stdout).toBe(`2 2 2${FAREWELL}`);
  });

  test("such as the tour explains blocking and the clock", () => {
    const { stdout, stderr, status } = xinuMem(ROOT, [
      "run",
      "examples/tour.ts",
      "--frames",
      "3",
      "--explain",
    ]);
    expect([status, stdout]).toEqual([0, expect.stringContaining("still holds 42, after 6 faults")]);
    expect(stderr).toMatch(/waits for a buffer.*third chance.*second chance.*written to swap.*read back/s);
  });
});

test.each([
  [["run"], /missing required argument/],
  [["walk"], /unknown command/],
  [["run", "none.c"], /cannot read none\.c: there is no such file/],
  [["run", "notes.txt"], /cannot run notes\.txt: it is not C/],
  [["run", "a.ts", "b.c"], /a\.ts is a whole program/],
  [["run", "/bin/sh"], /cannot run/],
  [["run", "a.ts", "--frames", "many"], /--frames.*not a number/],
  [["run", "a.ts", "--reclaim-batch", "0"], /--reclaim-batch must be a whole number from 1/],
  [["run", "a.ts", "--policy", "best"], /--policy must be one of global-clock/],
  [["run", "a.ts", "--report", "a.ts"], /--report takes a file whose name ends in/],
  [["run", "a.ts", "--report", "none/a.json"], /there is no folder none/],
  [["run", "b.c", "--keep-elf", "c.c"], /would overwrite c\.c/],
])("%j is bad usage", (args, message) => {
  const { status, stdout, stderr } = xinuMem(folderWith({ "notes.txt": "x", "a.ts": "", "b.c": "" }), args);
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(message)]);
});
