import { type ChildProcess, fork } from "node:child_process";
import type { Case } from "./campaigns.ts";

/** `spent` means that the child process cannot be used again. */
export type Verdict = { readonly ending: string } | { readonly failure: string; readonly spent?: boolean };

const HEAP_MIB = 512;

/** Tries cases in a child process, so that a hang or a runaway heap is a verdict like any other. */
export class Watchdog {
  private child: ChildProcess | undefined;

  constructor(private readonly seconds: number) {}

  async judge(next: Case): Promise<Verdict> {
    this.child ??= fork(new URL("child.ts", import.meta.url), {
      execArgv: [...process.execArgv, `--max-old-space-size=${HEAP_MIB}`],
    });
    const { child } = this;
    let timer: NodeJS.Timeout | undefined;
    const verdict = await new Promise<Verdict>((resolve) => {
      const giveUp = (failure: string): void => resolve({ failure, spent: true });
      timer = setTimeout(() => giveUp(`it was still running after ${this.seconds} s`), this.seconds * 1000);
      child.on("exit", (status, signal) => giveUp(`its process ended with ${signal ?? status}`));
      child.on("message", resolve).send(next);
    });
    clearTimeout(timer);
    child.removeAllListeners("exit").removeAllListeners("message");
    if ("failure" in verdict && verdict.spent) this.close();
    return verdict;
  }

  close(): void {
    this.child?.kill("SIGKILL");
    this.child = undefined;
  }
}
