// Standard input and standard error. Standard output is the console, as it is for any program.
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { outputLimit } from "../../console/print.ts";
import { NEWLINE } from "../../console/tty.ts";
import { nextKey } from "../../console/tty-input.ts";
import { ttyread } from "../../console/tty-read.ts";
import { halt } from "../../core/halt.ts";
import type { Kernel } from "../../core/kernel.ts";
import { NPROC } from "../../include/constants.ts";
import type { Blocking, Syserr } from "../../include/types.ts";
import { store } from "../../paging/access.ts";
import { copyIn, read as readFile, write as writeFile } from "../files/read-write.ts";
import { kinOf } from "./kintab.ts";

const [STDIN, STDERR] = [0, 2];
const PIECE_BYTES = 4096;

/** Input comes a line at a time. It is echoed, and can be edited, only if someone is typing it. */
export function* read(
  kernel: Kernel,
  fd: number,
  buffer: VirtualAddress,
  count: number,
): Blocking<number | Syserr> {
  if (fd !== STDIN) return yield* readFile(kernel, fd, buffer, count);
  if (kernel.keyboard?.isTerminal && count > 0) return Math.max(yield* ttyread(kernel, buffer, count), 0);
  let length = 0;
  while (length < count) {
    const key = nextKey(kernel, true);
    if (key === undefined) break;
    kernel.on.accessing?.(buffer, length, 1, "write bytes");
    yield* store(kernel, buffer + length++, 1, key);
    if (key === NEWLINE) break;
  }
  return length;
}

/** Standard error is kept apart from the console, as a shell's `>` would keep it. */
export function* write(
  kernel: Kernel,
  fd: number,
  buffer: VirtualAddress,
  count: number,
): Blocking<number | Syserr> {
  if (fd !== STDERR) return yield* writeFile(kernel, fd, buffer, count);
  const { ram, config, on } = kernel;
  for (let done = 0; done < count; done += PIECE_BYTES) {
    const bytes = yield* copyIn(kernel, buffer, done, Math.min(count - done, PIECE_BYTES));
    const written = ram.add(kinOf(kernel, NPROC), bytes.length) >>> 0;
    if (config.maxOutput !== 0 && written > config.maxOutput)
      halt(kernel, "limit", outputLimit(config.maxOutput));
    on.printedError?.(bytes);
  }
  return count;
}
