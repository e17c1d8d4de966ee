import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { afterAll, afterEach, onTestFinished } from "vitest";
import { kernelSource, QEMU_FLAGS, SmallKernel } from "../../small-kernel/build.ts";
import { COMMAND, folderWith, xinuMem } from "../../support/command.ts";

export const DEBUG = "-O0 -g";
export const OPTIMISED = "-O2 -g";
export const BARE = "-O0 -fomit-frame-pointer";
export const BUILDS = [DEBUG, OPTIMISED, BARE];

// These tests block, and vitest gives up on a worker whose event loop has not turned for a minute.
afterEach(() => setImmediate());

const objects = mkdtempSync(join(tmpdir(), "xinu-mem-test-"));
afterAll(() => rmSync(objects, { recursive: true }));
const kernels = new Map();

/**
 * A folder in which xinu.elf is the small kernel with this main.c, whose line 1 is line 1 of `main`.
 * `files` take the place of the kernel's own.
 */
export function kernelWith(main, flags = DEBUG, files = {}) {
  if (!kernels.has(flags)) kernels.set(flags, new SmallKernel(join(objects, flags), flags.split(" ")));
  const folder = folderWith();
  kernels.get(flags).link(folder, { "main.c": `#include <xinu.h>\n#line 1\n${main}`, ...files });
  return folder;
}

/** One of the kernel's files, in which `after` has replaced the only `before`. */
export function edited(name, before, after) {
  const pieces = kernelSource(name).split(before);
  if (pieces.length !== 2) throw new Error(`${name} has ${pieces.length - 1} of: ${before}`);
  return { [name]: pieces.join(after) };
}

/** The kind and the line of each `BUG: kind` in a text. */
export function marksIn(text) {
  return text.split("\n").flatMap((line, index) => {
    const kind = /BUG: ([a-z-]+)/.exec(line)?.[1];
    return kind ? [{ kind, line: index + 1 }] : [];
  });
}

/** Boots a folder's xinu.elf. Gives the exit status, the two streams, and the fields of the JSON report. */
export function boot(folder, flags = [], input: string | Buffer = "") {
  const args = ["boot", "xinu.elf", "--report", "report.json", ...flags];
  const { status, stdout, stderr } = xinuMem(folder, args, { input, timeout: 60_000, killSignal: "SIGKILL" });
  if (status !== 0 && status !== 1) throw new Error(`boot ended with status ${status}: ${stderr}`);
  return { status, stdout, stderr, ...JSON.parse(readFileSync(join(folder, "report.json"), "utf8")) };
}

/** What a folder's xinu.elf prints on QEMU, without the carriage returns. It must switch the machine off. */
export function outputOnQemu(folder, input = "") {
  const options = { cwd: folder, input, timeout: 60_000 };
  const { stdout, error } = spawnSync("qemu-system-i386", [...QEMU_FLAGS, "xinu.elf"], options);
  if (error) throw error;
  return stdout.toString().replaceAll("\r", "");
}

/** Starts to boot a folder's xinu.elf. `prints` waits until a stream has had a match. */
export function startBoot(folder, flags) {
  const child = spawn(process.execPath, [COMMAND, "boot", "xinu.elf", ...flags], { cwd: folder });
  onTestFinished(() => void child.kill("SIGKILL"));
  const text = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (data) => (text[name] += data));
  const ended = once(child, "close").then(([status, signal]) => ({ status, signal, ...text }));
  const prints = (name, pattern) =>
    new Promise<RegExpExecArray>((resolve, reject) => {
      const look = () => pattern.test(text[name]) && resolve(pattern.exec(text[name]));
      child[name].on("data", look);
      ended.then(() => reject(new Error(`no ${pattern} in: ${text.stdout}${text.stderr}`)));
      look();
    });
  return { child, ended, prints };
}

export const functionsOf = ({ backtrace }) => backtrace.map((frame) => frame.function);
