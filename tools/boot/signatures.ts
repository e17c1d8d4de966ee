// The functions of Xinu that are followed, with their parameters. A kernel need not have them all.

import type { SystemCall } from "../../kernel/calls/system-call.ts";
import { SYSTEM_CALLS } from "../../kernel/calls/system-calls.ts";
import type { SystemCallName } from "../../kernel/include/abi.ts";
import { SYSTEM_CALL_NAMES } from "../../kernel/include/abi.ts";

export type Signature = Pick<SystemCall, "parameters" | "result">;

/** The older Xinu's names for calls that it shares with today's. */
const OLDER_NAMES: Readonly<Record<string, string>> = {
  mkpool: "mkbufpool",
  nbgetbuf: "getbuf",
  screate: "semcreate",
  sdelete: "semdelete",
  sreset: "semreset",
  scount: "semcount",
  recvtim: "recvtime",
  sleep10: "sleep",
  sleep100: "sleep",
  sleep1000: "sleep",
};

/** These are the kernel's own business, or never return. */
const UNLISTED =
  /^(ready|resched.*|.*queue|insertd?|get(first|last|item)|unsleep|userret|halt|panic|k?putc|memdump)$/;

export const FOLLOWED_NAMES: readonly string[] = [...SYSTEM_CALL_NAMES, ...Object.keys(OLDER_NAMES)].filter(
  (name) => !UNLISTED.test(name),
);

export function todaysName(name: string): string {
  return OLDER_NAMES[name] ?? name;
}

/** Each course gives `vcreate` its own parameters, so only the first two are shown. */
export function signatureOf(name: string): Signature {
  if (name === "vcreate") return { parameters: ["entry", "unsigned", "..."], result: "int" };
  return SYSTEM_CALLS[todaysName(name) as SystemCallName];
}
