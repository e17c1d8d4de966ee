// From a frame, through the frame table, to the table entry of the page that it holds.
import type { Kernel } from "../core/kernel.ts";
import { ownerOf, pageOf } from "./frames.ts";
import { directoryOf, getEntry, setEntry } from "./page-tables.ts";

export function entryOf(kernel: Kernel, frame: number): number {
  if (kernel.profile.extension) return kernel.profile.extension.entryOf(kernel, frame);
  return getEntry(kernel, directoryOf(kernel, ownerOf(kernel, frame)), pageOf(kernel, frame));
}

export function setEntryOf(kernel: Kernel, frame: number, entry: number): void {
  if (kernel.profile.extension) kernel.profile.extension.setEntryOf(kernel, frame, entry);
  else setEntry(kernel, directoryOf(kernel, ownerOf(kernel, frame)), pageOf(kernel, frame), entry);
}
