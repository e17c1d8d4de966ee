import { expect, test } from "vitest";
import { runC } from "../support/command.ts";

const MAIN = `process main(void) {
  pid32 sh = create(shell, 4096, 50, "shell", 1, CONSOLE);
  recvclr();
  resume(sh);
  while (receive() != sh);
  return OK;
}`;

/** What the shell prints in answer to each line. */
async function answersTo(lines, source = MAIN) {
  const { output, findings, outcome } = await runC(source, { input: lines.join("\n") });
  expect([outcome, findings]).toEqual([lines.includes("exit") ? "completed" : "idle", []]);
  return output
    .split("xsh $ ")
    .slice(1, lines.length + 1)
    .map((answer) => answer.slice(answer.indexOf("\n") + 1));
}

test("lines are split into words", async () => {
  expect(await answersTo([`echo a  "b  c" 'd'e`, "", "echo 'open", "ls", "echo a > b"])).toEqual([
    "a b  c de\n",
    "",
    "a quote is not closed\n",
    "ls: there is no such command; help lists them\n",
    expect.stringContaining("xinu-mem boot"),
  ]);
});

test("argecho numbers the words", async () => {
  expect(await answersTo(["argecho 'a b'"])).toEqual(['args[0] is "argecho"\nargs[1] is "a b"\n']);
});

test("a command can run in the background, and be killed", async () => {
  const [, before, , after, again, , uptime] = await answersTo([
    "sleep 900 &",
    "ps",
    "kill 4",
    "ps",
    "kill 4",
    "sleep 61",
    "uptime",
    "exit",
  ]);
  expect(before).toMatch(/4 +sleep +sleep +20 +3/);
  expect(after).not.toContain("sleep");
  expect([again, uptime]).toEqual(["there is no process 4\n", "up for 0:01:01\n"]);
});

test("memstat accounts for the whole heap, and memdump may look at free memory", async () => {
  const [memstat, memdump, outside, bad] = await answersTo([
    "memstat",
    "memdump 200000 2",
    "memdump fffffff0 32",
    "memdump z 1",
  ]);
  expect(memstat).toMatch(/ 0 bytes are in other blocks/);
  expect(memdump).toMatch(/^00200000 {2}00 00 +\.\.\n$/);
  expect(outside).toContain("not all in the memory");
  expect(bad).toContain("usage: memdump");
});

test("a program may replace a command, or the whole table", async () => {
  const own = 'shellcmd xsh_ps(int32 n, char *args[]) { printf("mine %d\\n", n); return SHELL_OK; }';
  expect(await answersTo(["ps a b"], own + MAIN)).toEqual(["mine 3\n"]);
  const table = 'const struct cmdent cmdtab[] = { { "say", xsh_echo } }; uint32 ncmd = 1;';
  expect(await answersTo(["say so", "help"], table + MAIN)).toEqual([
    "so\n",
    expect.stringContaining("no such command"),
  ]);
});

test("a command can be called as a function", async () => {
  const { output } = await runC(`process main(void) {
    char *args[] = { "sleep", "soon" };
    kprintf("%d", xsh_sleep(2, args));
    halt();
  }`);
  expect(output).toBe("usage: sleep SECONDS\n1");
});
