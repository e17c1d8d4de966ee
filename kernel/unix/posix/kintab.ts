// Finding the table of parents, children and exit statuses.
import type { Image, Kernel } from "../../core/kernel.ts";
import type { Address, Pid } from "../../include/types.ts";
import { getpid } from "../../process/proctab.ts";
import { kinent, POSIX_SYMBOLS } from "./abi.ts";

export function isPosix(image: Image | undefined): boolean {
  return image?.symbol(POSIX_SYMBOLS.kintab) !== undefined;
}

export function addressIn(image: Image, symbol: keyof typeof POSIX_SYMBOLS): Address {
  return image.symbol(POSIX_SYMBOLS[symbol]) ?? 0;
}

export function kinOf({ image }: Kernel, pid: Pid): Address {
  return addressIn(image, "kintab") + pid * kinent.size;
}

/** Says how the current process is about to end. Only a POSIX program has a status. */
export function setStatus(kernel: Kernel, status: number): void {
  if (isPosix(kernel.image)) kernel.ram.setI32(kinOf(kernel, getpid(kernel)) + kinent.kstatus, status);
}
