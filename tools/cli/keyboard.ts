// The console's input, from stdin. A run never returns to Node's event loop, so it is read directly.

import { readSync } from "node:fs";
import { isatty } from "node:tty";
import type { Keys } from "../base/keys.ts";
import { TextKeys } from "../base/keys.ts";
import type { SupervisedRun } from "../run/supervised-run.ts";
import { pause } from "./streams.ts";

const STDIN = 0;
const CTRL_C = 3;
const POLL_MILLISECONDS = 10;

/** Stdin is left alone until the run wants a key. At a terminal, Ctrl-C then arrives as a key, and interrupts the run. */
export function keyboard(run: () => SupervisedRun): Keys {
  return isatty(STDIN) ? new TerminalKeys(run) : new TextKeys(awaitBytes);
}

/** The kernel echoes and edits its lines itself, so each key goes to it as it is pressed. */
class TerminalKeys implements Keys {
  readonly isTerminal = true;
  hasEnded = false;
  private isRaw = false;
  private readonly typed: number[] = [];

  constructor(private readonly run: () => SupervisedRun) {}

  next(mayWait: boolean): number | undefined {
    if (!this.isRaw) this.takeTerminal();
    this.poll();
    while (mayWait && this.typed.length === 0 && !this.hasEnded) {
      pause(POLL_MILLISECONDS);
      this.poll();
    }
    return this.typed.shift();
  }

  private takeTerminal(): void {
    this.isRaw = true;
    process.stdin.setRawMode(true);
    this.run().target.listen({ working: (): void => this.poll() });
  }

  private poll(): void {
    const bytes = readBytes();
    this.hasEnded = bytes?.length === 0;
    if (bytes?.includes(CTRL_C)) this.run().interrupt();
    this.typed.push(...(bytes ?? []));
  }
}

function awaitBytes(): Buffer {
  for (;;) {
    const bytes = readBytes();
    if (bytes) return bytes;
    pause(POLL_MILLISECONDS);
  }
}

/** None at the end of the input, and undefined if none has come yet. */
function readBytes(): Buffer | undefined {
  const buffer = Buffer.alloc(4096);
  try {
    return buffer.subarray(0, readSync(STDIN, buffer));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EAGAIN" ? undefined : Buffer.alloc(0);
  }
}
