import { expect, test } from "vitest";
import { boot, CONSOLE, MAXMARK, OK, SYSERR, TC_NEXTC, TC_NOECHO } from "xinu-mem";
import { runC } from "../support/command.ts";

test("TypeScript reads and writes the console", () => {
  const xinu = boot({ input: "ab\ncd" });
  const buffer = xinu.getmem(8);
  expect(xinu.control(CONSOLE, TC_NEXTC)).toBe(97);
  expect(xinu.read(CONSOLE, buffer, 8)).toBe(3);
  xinu.control(CONSOLE, TC_NOECHO);
  xinu.write(CONSOLE, buffer, 2);
  expect([xinu.kgetc(), xinu.getc(CONSOLE), xinu.getc(CONSOLE)]).toEqual([99, 100, 10]);
  expect(xinu.output).toBe("ab\nab");
  expect(() => xinu.getc(CONSOLE)).toThrow(/with the outcome "idle"$/);
});

test("a line is cut at 127 characters, with a bell for each that is lost", () => {
  const xinu = boot({ input: `x\n${"y".repeat(129)}\n` });
  const buffer = xinu.getmem(200);
  expect([xinu.read(CONSOLE, buffer, 200), xinu.read(CONSOLE, buffer, 200)]).toEqual([2, 128]);
  expect(xinu.output).toBe(`x\n${"y".repeat(127)}\x07\x07\n`);
});

test("input arrives while another process keeps the CPU busy", async () => {
  const { output } = await runC(
    `process spin(void) { for (;;); }
     process main(void) { resume(create(spin, 4096, 10, "spin", 0)); kprintf("%c", getchar()); halt(); }`,
    { input: "k\n" },
  );
  expect(output).toBe("k\nk");
});

test("a line that is read past the end of its block is reported", async () => {
  const { findings } = await runC("process main(void) { read(CONSOLE, getmem(4), 80); halt(); }", {
    input: "too long\n",
  });
  expect(findings[0]).toMatchObject({ kind: "heap-overflow", line: 1, through: "read" });
});

test("only so many locations can be marked, whatever they held", () => {
  const xinu = boot();
  const words = xinu.getmem(4 * MAXMARK + 4);
  for (let i = 0; i < MAXMARK; i++) expect(xinu.mark(words + 4 * i)).toBe(OK);
  const last = words + 4 * MAXMARK;
  expect([xinu.notmarked(words), xinu.mark(words), xinu.notmarked(last), xinu.mark(last)]).toEqual([
    0,
    OK,
    1,
    SYSERR,
  ]);
});
