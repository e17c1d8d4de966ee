import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { COMMAND, folderWith, xinuMem } from "../../support/command.ts";

/**
 * Runs the command, and sends it SIGINT some time after its first output. A signal that comes before the run is
 * watched ends it without a word, and then the run is tried again with a longer wait.
 */
async function interrupted(folder, args, delay = 700) {
  const child = spawn(process.execPath, [COMMAND, "run", ...args, "--max-steps", "0"], { cwd: folder });
  onTestFinished(() => child.kill("SIGKILL"));
  const text = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (data) => (text[name] += data));
  child.stdout.once("data", () => setTimeout(() => child.kill("SIGINT"), delay));
  const [status, signal] = await once(child, "close");
  return signal && text.stderr === "" ? interrupted(folder, args, 2 * delay) : { status, signal, ...text };
}

const SPINNER = `#include <xinu.h>
process waiter(void) { return receive(); }
process main(void) {
	resume(create(waiter, 4096, 30, "waiter", 0));
	kprintf("started\\n");
	sleepms(5);
	disable();
	kprintf("not flushed");
	for (;;);
}`;

test("Ctrl-C stops a process that spins with interrupts off, says where each is, and writes every file", async () => {
  const folder = folderWith({ "main.c": SPINNER });
  const { status, stdout, stderr } = await interrupted(folder, [
    "main.c",
    "--report",
    "r.json",
    "--dump",
    "d.core",
  ]);
  expect([status, stdout]).toEqual([130, "started\nnot flushed"]);
  expect(stderr).toMatch(/^error: interrupted: .*\n {2}--> main.c:9 in main.*"waiter".* at main.c:2/s);
  expect(JSON.parse(readFileSync(join(folder, "r.json"), "utf8")).outcome).toBe("interrupted");
  const inspected = xinuMem(folder, ["inspect", "d.core"]);
  expect([inspected.status, inspected.stdout]).toEqual([
    0,
    expect.stringContaining("interrupted at main.c:9"),
  ]);
});

const script = (loop) => ({
  "main.ts": `import { writeSync } from "node:fs";
export default function* main(sys) {
  ${loop}
}`,
});

test("Ctrl-C finds the line of a TypeScript process", async () => {
  const { status, stderr } = await interrupted(
    folderWith(script('yield* sys.kprintf("started"); for (;;) yield* sys.getpid();')),
    ["main.ts"],
  );
  expect([status, stderr]).toEqual([130, expect.stringContaining("--> main.ts:3 in main")]);
});

test("Ctrl-C ends a TypeScript loop that has stopped yielding", async () => {
  const loop = `for (const end = Date.now() + 400; Date.now() < end; ) yield* sys.getpid();
  for (let call = 0; call < 5000; call++) yield* sys.getpid();
  for (writeSync(1, "stuck"); ; );`;
  const { signal, stderr } = await interrupted(folderWith(script(loop)), ["main.ts"]);
  expect([signal, stderr]).toEqual(["SIGINT", expect.stringContaining("no yield*")]);
});
