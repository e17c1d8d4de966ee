// File descriptors, and the open files that they name.

import { decoded } from "../../console/bytes.ts";
import type { Kernel } from "../../core/kernel.ts";
import { NULL, OK, SYSERR } from "../../include/constants.ts";
import { WORD } from "../../include/layouts.ts";
import type { Address, Blocking, Pid, Status, Syserr } from "../../include/types.ts";
import { getpid } from "../../process/proctab.ts";
import { O_APPEND, O_CREAT, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY, SEEK_END, SEEK_SET } from "../constants.ts";
import { FIRST_FD, fileopen, NFD, vmspace } from "../layouts.ts";
import { spaceOf } from "../space/space.ts";
import { opentab } from "../state.ts";
import { FILE_BYTES, FILE_TOO_LARGE, fileNamed, newFile, sizeOf, whyNotCreate } from "./inodes.ts";
import { resize } from "./resize.ts";

const ACCESS = 3;
const FDS = Array.from({ length: NFD }, (_, index) => FIRST_FD + index);

/** Returns the lowest free descriptor. */
export function* open(kernel: Kernel, name: string, flags: number): Blocking<number | Syserr> {
  const { ram } = kernel;
  if (flags & ~(ACCESS | O_CREAT | O_TRUNC | O_APPEND) || (flags & ACCESS) > O_RDWR)
    return kernel.refuse(`${flags} is not a set of flags for open`);
  const fd = FDS.find((candidate) => openFile(kernel, candidate) === NULL);
  const opened = opentab.rows(kernel).find((row) => ram.u32(row + fileopen.frefs) === 0);
  if (fd === undefined || opened === undefined) return kernel.refuse(`a process can have ${NFD} files open`);
  const existing = fileNamed(kernel, name);
  if (existing === NULL) {
    const missing = `there is no file ${JSON.stringify(decoded(name))}; --file puts one on the disk`;
    const problem = flags & O_CREAT ? whyNotCreate(kernel, name) : missing;
    if (problem) return kernel.refuse(problem);
  }

  ram.setU32(opened + fileopen.frefs, 1);
  ram.setU32(opened + fileopen.finode, existing || newFile(kernel, name));
  ram.setU32(opened + fileopen.fflags, flags);
  ram.setU32(opened + fileopen.fposition, 0);
  ram.setU32(fdField(kernel, getpid(kernel), fd), opened);
  if (flags & O_TRUNC && allowsWriting(kernel, opened)) yield* resize(kernel, inodeOf(kernel, opened), 0);
  return fd;
}

/** Mappings of the file stay. */
export function close(kernel: Kernel, fd: number): Status {
  if (openFile(kernel, fd) === NULL) return notOpen(kernel, fd);
  drop(kernel, fdField(kernel, getpid(kernel), fd));
  return OK;
}

/** Returns the new position, which may be beyond the end. */
export function lseek(kernel: Kernel, fd: number, offset: number, whence: number): number | Syserr {
  const opened = openFile(kernel, fd);
  if (opened === NULL) return notOpen(kernel, fd);
  if (whence < SEEK_SET || whence > SEEK_END)
    return kernel.refuse(`${whence} is not SEEK_SET, SEEK_CUR or SEEK_END`);
  const origins = [0, kernel.ram.u32(opened + fileopen.fposition), sizeOf(kernel, inodeOf(kernel, opened))];
  const position = origins[whence] + offset;
  if (position < 0 || position > FILE_BYTES)
    return kernel.refuse(`a position is 0 to ${FILE_BYTES}, not ${position}`);
  kernel.ram.setU32(opened + fileopen.fposition, position);
  return position;
}

export function* ftruncate(kernel: Kernel, fd: number, size: number): Blocking<Status> {
  const opened = openFor(kernel, fd, "writing");
  if (opened === SYSERR) return SYSERR;
  if (size > FILE_BYTES) return kernel.refuse(FILE_TOO_LARGE);
  return yield* resize(kernel, inodeOf(kernel, opened), size);
}

/** What a descriptor of the current process names, or NULL. */
export function openFile(kernel: Kernel, fd: number): Address {
  return FDS.includes(fd) ? kernel.ram.u32(fdField(kernel, getpid(kernel), fd)) : NULL;
}

export function openFor(kernel: Kernel, fd: number, use: "reading" | "writing"): Address | Syserr {
  const opened = openFile(kernel, fd);
  if (opened === NULL) return notOpen(kernel, fd);
  const allows = use === "reading" ? allowsReading : allowsWriting;
  return allows(kernel, opened) ? opened : kernel.refuse(`descriptor ${fd} is not open for ${use}`);
}

export function notOpen(kernel: Kernel, fd: number): Syserr {
  return kernel.refuse(`descriptor ${fd} is not open`);
}

export function inodeOf({ ram }: Kernel, opened: Address): Address {
  return ram.u32(opened + fileopen.finode);
}

export function allowsReading({ ram }: Kernel, opened: Address): boolean {
  return (ram.u32(opened + fileopen.fflags) & ACCESS) !== O_WRONLY;
}

export function allowsWriting({ ram }: Kernel, opened: Address): boolean {
  return (ram.u32(opened + fileopen.fflags) & ACCESS) !== O_RDONLY;
}

export function shareFiles(kernel: Kernel, parent: Pid, child: Pid): void {
  const { ram } = kernel;
  for (const fd of FDS) {
    const opened = ram.u32(fdField(kernel, parent, fd));
    ram.setU32(fdField(kernel, child, fd), opened);
    if (opened !== NULL) ram.add(opened + fileopen.frefs, +1);
  }
}

export function closeAll(kernel: Kernel, pid: Pid): void {
  for (const fd of FDS) drop(kernel, fdField(kernel, pid, fd));
}

function drop({ ram }: Kernel, field: Address): void {
  if (ram.u32(field) !== NULL) ram.add(ram.u32(field) + fileopen.frefs, -1);
  ram.setU32(field, NULL);
}

/** The word of a process's space that says what a descriptor names. */
function fdField(kernel: Kernel, pid: Pid, fd: number): Address {
  return spaceOf(kernel, pid) + vmspace.spfiles + (fd - FIRST_FD) * WORD;
}
