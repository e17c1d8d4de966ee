// A run never returns to Node's event loop, so its output is written directly.
import { writeSync } from "node:fs";
import { isatty } from "node:tty";
import { causeOf } from "../base/files/read.ts";

const STDOUT = 1;
const STDERR = 2;
const LINE_FEED = 0x0a;
/** What a shell reports for a command whose reader went away. */
const BROKEN_PIPE_STATUS = 141;
export const BAD_USAGE = 2;

let isMidLine = false;

export function writeOut(data: string | Uint8Array): void {
  write(STDOUT, data);
  if (data.length > 0)
    isMidLine = typeof data === "string" ? !data.endsWith("\n") : data.at(-1) !== LINE_FEED;
}

/** On a terminal, a diagnostic starts on a line of its own even if the program has not ended its last. */
export function writeError(text: string): void {
  if (text === "") return;
  write(STDERR, isMidLine && isatty(STDOUT) && isatty(STDERR) ? `\n${text}` : text);
  isMidLine = false;
}

/** Whether diagnostics should be coloured. */
export function useColour(): boolean {
  return isatty(STDERR) && !process.env.NO_COLOR && process.env.TERM !== "dumb";
}

function write(descriptor: number, data: string | Uint8Array): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EPIPE") process.exit(BROKEN_PIPE_STATUS);
      if (code !== "EAGAIN") giveUp(descriptor, error);
      // The pipe is full.
      pause(1);
    }
  }
}

export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

function giveUp(descriptor: number, error: unknown): never {
  if (descriptor === STDOUT) writeError(`error: cannot write the output: ${causeOf(error)}\n`);
  process.exit(BAD_USAGE);
}
