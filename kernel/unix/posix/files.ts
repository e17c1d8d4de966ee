// The terminal's descriptors, and what the library asks about files to work out errno.
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { outputLimit } from "../../console/print.ts";
import { halt } from "../../core/halt.ts";
import type { Kernel } from "../../core/kernel.ts";
import { NPROC, NULL, OK, SYSERR } from "../../include/constants.ts";
import { setName } from "../../include/names.ts";
import type { Blocking, Status, Syserr } from "../../include/types.ts";
import { inodeOf, openFile } from "../files/descriptors.ts";
import { fileNamed, sizeOf } from "../files/inodes.ts";
import { copyIn, read as readFile, write as writeFile } from "../files/read-write.ts";
import { FILE_NAME_BYTES, fileopen, inode } from "../layouts.ts";
import { inodetab } from "../state.ts";
import { kinOf } from "./kintab.ts";
import { unsupported } from "./refusals.ts";

const [STDIN, STDERR] = [0, 2];
const PIECE_BYTES = 4096;

export function* read(
  kernel: Kernel,
  fd: number,
  buffer: VirtualAddress,
  count: number,
): Blocking<number | Syserr> {
  if (fd === STDIN) unsupported(kernel, "reading standard input");
  return yield* readFile(kernel, fd, buffer, count);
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

/** The file only loses its name, so that its descriptors and mappings go on working. */
export function unlink(kernel: Kernel, name: string): Status {
  const file = fileNamed(kernel, name);
  if (file === NULL) return kernel.refuse("there is no such file");
  setName(kernel.ram, file + inode.iname, FILE_NAME_BYTES, `(deleted)/${inodetab.indexOf(kernel, file)}`);
  return OK;
}

export function exists(kernel: Kernel, name: string): number {
  return fileNamed(kernel, name) === NULL ? 0 : 1;
}

export function fdflags(kernel: Kernel, fd: number): number | Syserr {
  const opened = openFile(kernel, fd);
  return opened === NULL ? SYSERR : kernel.ram.u32(opened + fileopen.fflags);
}

export function fdsize(kernel: Kernel, fd: number): number {
  const opened = openFile(kernel, fd);
  return opened === NULL ? 0 : sizeOf(kernel, inodeOf(kernel, opened));
}
