// A source can keep a compiler busy for ever, or have it fill the memory or the disk.
import type { ChildProcess } from "node:child_process";
import { readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { MIB } from "../../kernel/core/config.ts";
import { unlessFailing } from "../base/unless-failing.ts";
import { familyOf, type HostProcess } from "./host-processes.ts";
import { PROGRAM_LIMIT } from "./kernel-interface.ts";

/** For one run of the compiler or the linker, with all that it starts. */
export interface Limits {
  readonly seconds: number;
  readonly memoryBytes: number;
  readonly fileBytes: number;
}

const LIMITS: Limits = { seconds: 30, memoryBytes: 1024 * MIB, fileBytes: 2 * PROGRAM_LIMIT };

/** An ordinary compilation is over before the first poll, and so pays for nothing but a timer. */
const POLLS_PER_SECOND = 4;

const FATAL_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** A signal that the library's host listens for is the host's business. */
const OUR_LISTENERS = new WeakSet<object>();

/** Kills a tool that passes a limit, and tells `stopped` what it did. Its files are those in `scratch`. */
export function enforceLimits(
  tool: ChildProcess,
  scratch: string,
  stopped: (excess: string) => void,
  { seconds, memoryBytes, fileBytes } = LIMITS,
): void {
  // Once the tool has ended, its pid may be another's.
  const family = (): HostProcess[] =>
    tool.pid !== undefined && (tool.exitCode ?? tool.signalCode) === null ? familyOf(tool.pid) : [];
  const kill = (): void => {
    const members = family();
    endWatch();
    tool.kill("SIGKILL");
    for (const { pid } of members) unlessFailing(() => process.kill(pid, "SIGKILL"));
  };
  const stop = (excess: string): void => {
    kill();
    stopped(excess);
  };
  // A tool that outlived us would have no limits. The signal then has the effect that it would have had.
  const onSignal = (signal: NodeJS.Signals): void => {
    if (process.listeners(signal).some((listener) => !OUR_LISTENERS.has(listener))) return;
    kill();
    rmSync(scratch, { recursive: true, force: true });
    process.kill(process.pid, signal);
  };
  OUR_LISTENERS.add(onSignal);

  // Time is counted in polls, so that Ctrl-Z or a sleeping laptop uses none.
  let polls = 0;
  const timer = setInterval(() => {
    // Our listener runs first, so it still sees a host's `once` listener, and is gone before the host counts its own.
    if (polls === 0) for (const signal of FATAL_SIGNALS) process.prependOnceListener(signal, onSignal);
    if (family().reduce((sum, { residentBytes }) => sum + residentBytes, 0) > memoryBytes)
      stop(`needed more than ${memoryBytes / MIB} MiB of memory`);
    else if (largestFileIn(scratch) > fileBytes) stop(`wrote a file of more than ${fileBytes / MIB} MiB`);
    else if (++polls >= seconds * POLLS_PER_SECOND) stop(`ran for more than ${seconds} seconds`);
  }, 1000 / POLLS_PER_SECOND);
  const endWatch = (): void => {
    clearInterval(timer);
    for (const signal of FATAL_SIGNALS) process.off(signal, onSignal);
  };
  tool.on("close", endWatch);
}

function largestFileIn(folder: string): number {
  const names = unlessFailing(() => readdirSync(folder)) ?? [];
  return Math.max(0, ...names.map((name) => unlessFailing(() => statSync(join(folder, name)).size) ?? 0));
}
