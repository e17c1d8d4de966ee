import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { COMMAND, folderWith } from "../../../support/command.ts";

function start(program, args, cwd) {
  const child = spawn(program, args, { cwd, stdio: ["ignore", "pipe", "pipe"] });
  onTestFinished(() => void child.kill("SIGKILL"));
  const text = { stdout: "", stderr: "", both: "" };
  for (const name of ["stdout", "stderr"])
    child[name].on("data", (data) => {
      text[name] += data;
      text.both += data;
    });
  const ended = once(child, "close").then(([status]) => ({ status, ...text }));
  const prints = (pattern) =>
    new Promise<RegExpExecArray>((resolve, reject) => {
      const look = () => pattern.test(text.both) && resolve(pattern.exec(text.both));
      child.stdout.on("data", look);
      child.stderr.on("data", look);
      ended.then(() => reject(new Error(`no ${pattern} in: ${text.both}`)));
      look();
    });
  return { child, ended, prints };
}

/** Starts `run --gdb 0` on C source, whose line 1 is line 1 of main.c. */
export async function serve(source, flags = []) {
  const folder = folderWith({ "main.c": `#include <xinu.h>\n#line 1\n${source}` });
  const run = start(process.execPath, [COMMAND, "run", "main.c", "--gdb", "0", ...flags], folder);
  const [, elf, target, port] = await run.prints(/gdb (\S+) -ex '(target remote 127\.0\.0\.1:(\d+))'\n/);
  const gdb = (commands) =>
    start("gdb", ["-nx", "-batch", elf, ...[target, ...commands].flatMap((line) => ["-ex", line])], folder);
  return { ...run, folder, elf, port: Number(port), gdb };
}

/** Gives real gdb the commands, and returns what it printed and how the run ended. */
export async function debug(source, commands, flags = []) {
  const server = await serve(source, flags);
  const { both: gdb } = await server.gdb(commands).ended;
  return { ...server, gdb, run: await server.ended };
}
