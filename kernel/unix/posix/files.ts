// What the library asks about files to work out errno, and unlink, which <unix.h> does not have.
import type { Kernel } from "../../core/kernel.ts";
import { NULL, OK, SYSERR } from "../../include/constants.ts";
import { setName } from "../../include/names.ts";
import type { Status, Syserr } from "../../include/types.ts";
import { inodeOf, openFile } from "../files/descriptors.ts";
import { fileNamed, sizeOf } from "../files/inodes.ts";
import { FILE_NAME_BYTES, fileopen, inode } from "../layouts.ts";
import { inodetab } from "../state.ts";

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
