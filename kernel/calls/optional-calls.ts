// The rest of the system-call table: the calls that a C program is linked with only if it uses one.

import { control } from "../console/control.ts";
import { getc, kgetc, read } from "../console/tty-read.ts";
import { write } from "../console/write.ts";
import type { Kernel } from "../core/kernel.ts";
import type { OptionalCallName } from "../include/abi.ts";
import type { Address, Blocking } from "../include/types.ts";
import { mark, markinit, notmarked } from "../memory/mark.ts";
import { ptdelete, ptreset } from "../ports/ptclear.ts";
import { ptcount } from "../ports/ptcount.ts";
import { ptcreate } from "../ports/ptcreate.ts";
import { ptinit } from "../ports/ptinit.ts";
import { ptrecv } from "../ports/ptrecv.ts";
import { ptsend } from "../ports/ptsend.ts";
import { xdone } from "../process/kill.ts";
import { stacktrace } from "../process/stacktrace.ts";
import { upcall } from "../programs/upcall.ts";
import { peek } from "./peek.ts";
import { call, type Routine, type SystemCall } from "./system-call.ts";

export const OPTIONAL_CALLS: Readonly<Record<OptionalCallName, SystemCall>> = {
  getc: call(getc, ["int"]),
  kgetc: call(kgetc, []),
  read: call(read, ["int", "address", "int"]),
  write: call(write, ["int", "address", "int"]),
  control: call(control, ["int", "int"]),

  ptinit: call(ptinit, ["int"]),
  ptcreate: call(ptcreate, ["int"]),
  ptdelete: call(
    (kernel, port, dispose) => ptdelete(kernel, port, callable(kernel, dispose)),
    ["int", "routine"],
  ),
  ptreset: call(
    (kernel, port, dispose) => ptreset(kernel, port, callable(kernel, dispose)),
    ["int", "routine"],
  ),
  ptsend: call(ptsend, ["int", "int"]),
  ptrecv: call(ptrecv, ["int"]),
  ptcount: call(ptcount, ["int"]),

  markinit: call(markinit, []),
  mark: call(mark, ["address"]),
  notmarked: call(notmarked, ["address"]),

  xdone: call(xdone, []),
  stacktrace: call(stacktrace, ["int"]),
  __xinu_peek: call(peek, ["address"]),
};

/** Xinu calls a C function from inside a system call, and so with interrupts disabled. */
function callable(kernel: Kernel, routine: Address | Routine): Routine {
  if (typeof routine !== "number") return routine;
  return (args): Blocking<number> => upcall(kernel, routine, args, { interrupts: false });
}
