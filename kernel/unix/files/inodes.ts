// Files. There is one flat directory, and each file has a fixed range of the disk's blocks.
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Kernel } from "../../core/kernel.ts";
import { NULL } from "../../include/constants.ts";
import { nameAt, setName } from "../../include/names.ts";
import type { Address } from "../../include/types.ts";
import { DEV_FILES } from "../constants.ts";
import { FILE_NAME_BYTES, FILE_PAGES, inode, OB_FILE, vmobject } from "../layouts.ts";
import { initObject, isFile } from "../objects/object.ts";
import { inodetab } from "../state.ts";

export const FILE_BYTES = FILE_PAGES * PAGE_SIZE;
export const FILE_TOO_LARGE = `a file has at most ${FILE_BYTES} bytes`;

export function allFiles(kernel: Kernel): Address[] {
  return inodetab.rows(kernel).filter((file) => isFile(kernel, file));
}

export function fileName({ ram }: Kernel, file: Address): string {
  return nameAt(ram, file + inode.iname, FILE_NAME_BYTES);
}

export function fileNamed(kernel: Kernel, name: string): Address {
  return allFiles(kernel).find((file) => fileName(kernel, file) === name) ?? NULL;
}

/** Why no new file can have this name, or nothing. */
export function whyNotCreate(kernel: Kernel, name: string): string | undefined {
  if (name.length < 1 || name.length >= FILE_NAME_BYTES)
    return `a file's name has 1 to ${FILE_NAME_BYTES - 1} bytes, not ${name.length}`;
  return allFiles(kernel).length === inodetab.length
    ? `the disk has room for ${inodetab.length} files`
    : undefined;
}

export function newFile(kernel: Kernel, name: string): Address {
  const file = inodetab.rows(kernel).find((row) => !isFile(kernel, row)) ?? NULL;
  kernel.ram.setU32(file + vmobject.obtype, OB_FILE);
  initObject(kernel, file, file);
  setName(kernel.ram, file + inode.iname, FILE_NAME_BYTES, name);
  return file;
}

/** Puts a file on the disk before the program starts. None of its pages is in memory. */
export function installFile(kernel: Kernel, name: string, bytes: Uint8Array): void {
  const file = newFile(kernel, name);
  kernel.ram.setU32(file + inode.isize, bytes.length);
  for (let offset = 0; offset < pagesIn(kernel, file); offset++) {
    const block = diskBlock(kernel, DEV_FILES, blockOf(kernel, file, offset));
    kernel.machine.disk.preload(block, bytes.subarray(offset * PAGE_SIZE, (offset + 1) * PAGE_SIZE));
    setWritten(kernel, file, offset, true);
  }
}

export function sizeOf({ ram }: Kernel, file: Address): number {
  return Math.min(ram.u32(file + inode.isize), FILE_BYTES);
}

export function pagesIn(kernel: Kernel, file: Address): number {
  return Math.ceil(sizeOf(kernel, file) / PAGE_SIZE);
}

/** Whether an object is a file that ends before a page. Any other object has no end. */
export function isBeyondFile(kernel: Kernel, object: Address, offset: number): boolean {
  return isFile(kernel, object) && offset >= pagesIn(kernel, object);
}

export function blockOf(kernel: Kernel, file: Address, offset: number): number {
  return inodetab.indexOf(kernel, file) * FILE_PAGES + offset;
}

export function isWritten({ ram }: Kernel, file: Address, offset: number): boolean {
  return (ram.u8(file + inode.iwritten + (offset >>> 3)) & (1 << (offset & 7))) !== 0;
}

export function setWritten({ ram }: Kernel, file: Address, offset: number, written: boolean): void {
  const [byte, bit] = [file + inode.iwritten + (offset >>> 3), 1 << (offset & 7)];
  ram.setU8(byte, written ? ram.u8(byte) | bit : ram.u8(byte) & ~bit);
}

/** The disk has swap first, and then the files. */
export function diskBlock({ config }: Kernel, device: number, block: number): number {
  return device === DEV_FILES ? config.swapPages + block : block;
}
