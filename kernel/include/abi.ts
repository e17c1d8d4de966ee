// The binary interface between C programs and the kernel: all that the C toolchain needs to know of it.
import * as constants from "./constants.ts";
import { bpentry, defer, memblk, procent, ptentry, ptnode, qentry, sentry } from "./layouts.ts";

export { KERNEL_VARIABLES, OPTIONAL_VARIABLES } from "./globals.ts";

export const TEXT_START = 0x00100000;
export const SYSTEM_CALL_VECTOR = 0x80;
/** A function that the kernel has called returns to this label, which traps back with this vector. */
export const UPCALL_RETURN = "__xinu_return";
export const UPCALL_VECTOR = 0x81;

/** A call's number is its index. Every program has a stub for each, so one more here would move its heap. */
// biome-ignore format: one family to a line
export const SYSTEM_CALL_NAMES = [
  "getmem", "freemem", "getstk",
  "bufinit", "poolinit", "mkbufpool", "getbuf", "freebuf",
  "create", "kill", "exit", "userret", "resume", "suspend", "chprio", "getpid", "getprio",
  "yield", "ready", "resched", "resched_cntl",
  "semcreate", "semdelete", "semreset", "semcount", "wait", "signal", "signaln",
  "send", "receive", "recvclr", "recvtime", "sleep", "sleepms", "unsleep",
  "enqueue", "dequeue", "insert", "insertd", "getfirst", "getlast", "getitem", "newqueue",
  "vcreate", "vgetmem", "vfreemem", "srpolicy", "get_faults",
  "panic", "halt", "kputc", "putc", "kprintf", "printf", "fprintf", "sprintf",
  "memdump",
] as const;

export type SystemCallName = (typeof SYSTEM_CALL_NAMES)[number];

/**
 * The calls whose stubs are linked only into a program that uses one. Their numbers count from FIRST_OPTIONAL_CALL.
 * Programs have the numbers built in, so a new call goes at the end.
 */
// biome-ignore format: one family to a line
export const OPTIONAL_CALL_NAMES = [
  "getc", "kgetc", "read", "write", "control",
  "ptinit", "ptcreate", "ptdelete", "ptreset", "ptsend", "ptrecv", "ptcount",
  "markinit", "mark", "notmarked",
  "xdone", "stacktrace", "__xinu_peek",
] as const;

export type OptionalCallName = (typeof OPTIONAL_CALL_NAMES)[number];
export const FIRST_OPTIONAL_CALL = 128;

/** The calls that a program may define for itself. */
export const REPLACEABLE_CALLS = ["getmem", "freemem", "getstk", "mkbufpool", "getbuf", "freebuf"] as const;
export type ReplaceableCall = (typeof REPLACEABLE_CALLS)[number];
/** A program's version of such a call starts with this many spare bytes, as XINU_REPLACEABLE in kernel.h asks. */
export const PATCH_BYTES = 5;
/** A program that defines this function has its own replacement policy. */
export const OWN_POLICY_FUNCTION = "choose_victim";

/** The kernel finds a call's stub by this second name, since a program's own version takes the first. Backtraces drop the suffix. */
export function stubLabel(name: ReplaceableCall): string {
  return `${name}.localalias`;
}

export const CONSTANTS: Readonly<Record<string, number>> = { ...constants };

interface StructLayout {
  readonly size: number;
  readonly fields: Readonly<Record<string, number>>;
}

export const STRUCTS: Readonly<Record<string, StructLayout>> = Object.fromEntries(
  Object.entries({ memblk, bpentry, sentry, qentry, procent, defer, ptentry, ptnode }).map(
    ([name, { size, ...fields }]) => [name, { size, fields }],
  ),
);
