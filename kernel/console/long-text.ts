// A call reads its strings into the host's memory, and a string may run on for as long as an address space does.
import { MIB } from "../core/config.ts";
import { halt } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";

const LONGEST_TEXT = 4 * MIB;

/** `length` is that of one string, or of all the strings that one format takes. */
export function checkTextLength(kernel: Kernel, length: number): void {
  if (length <= LONGEST_TEXT) return;
  halt(kernel, "limit", {
    kind: "text-limit",
    message: `this call was given more than ${LONGEST_TEXT / MIB} MiB of text`,
    notes: ["a string with no NUL at its end is the usual cause"],
  });
}
