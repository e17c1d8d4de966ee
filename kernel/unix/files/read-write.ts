// read and write use the same cached pages that mmap maps, so each sees the other's changes at once.
// They go a page at a time through a buffer, since a fault on the program's bytes could evict the file's page.
// Each claims its range of the file before it can block, so processes that share a position, or append, never overlap.

import { PTE_DIRTY, type VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import { print } from "../../console/print.ts";
import type { Kernel } from "../../core/kernel.ts";
import { checkStepLimit } from "../../core/step-limit.ts";
import { NULL, SYSERR } from "../../include/constants.ts";
import { WORD } from "../../include/layouts.ts";
import type { Address, Blocking, Syserr } from "../../include/types.ts";
import { load, store } from "../../paging/access.ts";
import { addressOf } from "../../paging/frames.ts";
import { returnTicket } from "../../paging/pins.ts";
import { getpid } from "../../process/proctab.ts";
import { O_APPEND } from "../constants.ts";
import { WORD_COPY_STEPS } from "../costs.ts";
import { addBits } from "../frame-descriptor.ts";
import { fileopen } from "../layouts.ts";
import { getPage } from "../objects/get-page.ts";
import { inodeOf, openFor } from "./descriptors.ts";
import { FILE_BYTES, FILE_TOO_LARGE, sizeOf } from "./inodes.ts";
import { clearTail, setSize, UNREADABLE } from "./resize.ts";

const [STDOUT, STDERR] = [1, 2];

/** Returns how many bytes it read, which is 0 at the end of the file. A disk error cuts it short. */
export function* read(
  kernel: Kernel,
  fd: number,
  buffer: VirtualAddress,
  count: number,
): Blocking<number | Syserr> {
  const { ram } = kernel;
  const opened = openFor(kernel, fd, "reading");
  if (opened === SYSERR) return SYSERR;
  const file = inodeOf(kernel, opened);
  const start = ram.u32(opened + fileopen.fposition);
  const wanted = Math.min(count, Math.max(sizeOf(kernel, file) - start, 0));
  ram.setU32(opened + fileopen.fposition, start + wanted);

  let [done, failed] = [0, false];
  while (done < wanted) {
    const position = start + done;
    const found = yield* getPage(kernel, file, Math.floor(position / PAGE_SIZE), NULL);
    failed = found === "unreadable";
    const length = Math.min(wanted - done, restOfPage(position), sizeOf(kernel, file) - position);
    if (typeof found === "string" || length <= 0) break;
    const bytes = ram.read(addressOf(kernel, found.frame) + (position % PAGE_SIZE), length).slice();
    returnTicket(kernel, getpid(kernel));
    yield* copyOut(kernel, buffer, done, bytes);
    done += length;
  }
  stepBack(kernel, opened, start + wanted, start + done);
  return failed && done === 0 ? kernel.refuse(UNREADABLE) : done;
}

/** Only dirties the cached pages. They reach the disk when they are evicted, or at fsync. */
export function* write(
  kernel: Kernel,
  fd: number,
  buffer: VirtualAddress,
  count: number,
): Blocking<number | Syserr> {
  const { ram } = kernel;
  if (fd === STDOUT || fd === STDERR) return yield* writeConsole(kernel, buffer, count);
  const opened = openFor(kernel, fd, "writing");
  if (opened === SYSERR) return SYSERR;
  const file = inodeOf(kernel, opened);
  const appends = (ram.u32(opened + fileopen.fflags) & O_APPEND) !== 0;
  const oldPosition = ram.u32(opened + fileopen.fposition);
  const start = appends ? sizeOf(kernel, file) : oldPosition;
  const end = start + count;
  if (end > FILE_BYTES) return kernel.refuse(FILE_TOO_LARGE);
  if (count === 0) return 0;
  ram.setU32(opened + fileopen.fposition, end);
  if (appends) setSize(kernel, file, end);

  const done = yield* writeRange(kernel, file, start, buffer, count);
  if (appends && sizeOf(kernel, file) === end) setSize(kernel, file, start + done);
  stepBack(kernel, opened, end, done === 0 ? oldPosition : start + done);
  return done === 0 ? kernel.refuse(UNREADABLE) : done;
}

/** Gives back the part of a claim that was not used, unless another process has moved the position since. */
function stepBack({ ram }: Kernel, opened: Address, claimed: number, reached: number): void {
  if (ram.u32(opened + fileopen.fposition) === claimed) ram.setU32(opened + fileopen.fposition, reached);
}

/** Returns how many bytes it wrote before it met a page that could not be read. */
function* writeRange(
  kernel: Kernel,
  file: Address,
  start: number,
  buffer: VirtualAddress,
  count: number,
): Blocking<number> {
  if (start > sizeOf(kernel, file) && !(yield* clearTail(kernel, file, FILE_BYTES))) return 0;
  let done = 0;
  while (done < count) {
    const bytes = yield* copyIn(kernel, buffer, done, Math.min(count - done, restOfPage(start + done)));
    if (!(yield* writeToPage(kernel, file, start + done, bytes))) break;
    done += bytes.length;
  }
  return done;
}

function* writeToPage(kernel: Kernel, file: Address, position: number, bytes: Uint8Array): Blocking<boolean> {
  const { ram } = kernel;
  const offset = Math.floor(position / PAGE_SIZE);
  for (;;) {
    const found = yield* getPage(kernel, file, offset, NULL);
    if (found === "unreadable") return false;
    setSize(kernel, file, Math.max(sizeOf(kernel, file), position + bytes.length));
    if (found === "beyond the file") continue;
    ram.write(addressOf(kernel, found.frame) + (position % PAGE_SIZE), bytes);
    addBits(kernel, found.frame, PTE_DIRTY);
    returnTicket(kernel, getpid(kernel));
    return true;
  }
}

function* writeConsole(kernel: Kernel, buffer: VirtualAddress, count: number): Blocking<number> {
  for (let done = 0; done < count; done += PAGE_SIZE)
    print(
      kernel,
      String.fromCharCode(...(yield* copyIn(kernel, buffer, done, Math.min(count - done, PAGE_SIZE)))),
    );
  return count;
}

export function* copyIn(
  kernel: Kernel,
  buffer: VirtualAddress,
  offset: number,
  length: number,
): Blocking<Uint8Array> {
  kernel.on.accessing?.(buffer, offset, length, "read bytes");
  const bytes = new Uint8Array(length);
  for (let i = 0; i < length; i++) bytes[i] = yield* load(kernel, buffer + offset + i, 1);
  chargeForCopy(kernel, length);
  return bytes;
}

function* copyOut(kernel: Kernel, buffer: VirtualAddress, offset: number, bytes: Uint8Array): Blocking<void> {
  kernel.on.accessing?.(buffer, offset, bytes.length, "write bytes");
  for (let i = 0; i < bytes.length; i++) yield* store(kernel, buffer + offset + i, 1, bytes[i]);
  chargeForCopy(kernel, bytes.length);
}

function chargeForCopy(kernel: Kernel, length: number): void {
  kernel.machine.work(Math.ceil(length / WORD) * WORD_COPY_STEPS);
  checkStepLimit(kernel);
}

function restOfPage(position: number): number {
  return PAGE_SIZE - (position % PAGE_SIZE);
}
