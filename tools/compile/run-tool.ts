import { spawn } from "node:child_process";
import { basename } from "node:path";
import { enforceLimits, type Limits } from "./limits.ts";

export interface ToolResult {
  succeeded: boolean;
  /** What the tool wrote on stdout. */
  output: string;
  /** What it wrote on stderr, or why it did not run to its end. */
  messages: string;
  /** Whether it was stopped at a limit. */
  overran?: boolean;
}

interface ToolOptions {
  /** The folder for all that it writes, temporary files included. */
  readonly scratch: string;
  readonly cwd?: string;
  readonly limits?: Limits;
}

/** A file that is not C at all can draw megabytes of complaints. */
const MOST_CHARACTERS = 200_000;

/** These would add the host's headers, or write files beside the user's. */
const UNWANTED_VARIABLES = ["CPATH", "C_INCLUDE_PATH", "DEPENDENCIES_OUTPUT", "SUNPRO_DEPENDENCIES"];

/** For a program that has been found. */
const START_FAILURES: Readonly<Record<string, string>> = {
  ENOENT: "the interpreter or the loader that it names is missing",
  EACCES: "permission to run it is denied",
  EAGAIN: "this account may start no more processes",
  ENOMEM: "there is not enough memory",
  EMFILE: "too many files are open",
};

/** Runs a compiler or linker, with no shell, and in English because we read its messages. */
export function runTool(
  program: string,
  args: string[],
  { scratch, cwd, limits }: ToolOptions,
): Promise<ToolResult> {
  const env: NodeJS.ProcessEnv = { ...process.env, LC_ALL: "C", TMPDIR: scratch };
  for (const name of UNWANTED_VARIABLES) delete env[name];

  return new Promise<ToolResult>((resolve, reject) => {
    const child = spawn(program, args, { cwd, env, stdio: ["ignore", "pipe", "pipe"], windowsHide: true });
    let output = "";
    let messages = "";
    let excess: string | undefined;
    const stopped = (what: string): void => {
      excess = what;
      // A descendant that could not be found would hold these open.
      child.stdout.destroy();
      child.stderr.destroy();
    };
    enforceLimits(child, scratch, stopped, limits);
    child.on("error", reject);
    child.stdout.setEncoding("utf8").on("data", (text: string) => {
      if (output.length < MOST_CHARACTERS) output += text;
    });
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      if (messages.length < MOST_CHARACTERS) messages += text;
    });
    child.on("close", (status, signal) => {
      if (excess !== undefined)
        return resolve({ ...failure(`${basename(program)} ${excess}, which is the limit`), overran: true });
      if (status !== 0 && messages === "")
        messages = `${program} ended with ${signal ?? `status ${status}`}\n`;
      resolve({ succeeded: status === 0, output, messages: messages.replaceAll("\r\n", "\n") });
    });
  }).catch((error: NodeJS.ErrnoException) =>
    failure(`cannot start ${program}: ${START_FAILURES[error.code ?? ""] ?? error.message}`),
  );
}

function failure(why: string): ToolResult {
  return { succeeded: false, output: "", messages: `${why}\n` };
}
