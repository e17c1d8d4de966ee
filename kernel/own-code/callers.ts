// How the system-call table and the kernel's own callers reach a replacement.
import { ESP } from "../../machine/cpu/registers.ts";
import { type Argument, type NamedCall, resultOf } from "../calls/system-call.ts";
import type { Kernel } from "../core/kernel.ts";
import { SYSERR } from "../include/constants.ts";
import { proctab } from "../include/globals.ts";
import { procent } from "../include/layouts.ts";
import type { Address, Blocking, Pid, Status, Syserr } from "../include/types.ts";
import { roundmb } from "../memory/free-list.ts";
import { freemem } from "../memory/freemem.ts";
import { getmem } from "../memory/getmem.ts";
import { stackBottom } from "../memory/getstk.ts";
import { getpid } from "../process/proctab.ts";
import type { OwnCode } from "./own-code.ts";

/** The program's getmem if it has one, or else ours. */
export function* callGetmem(kernel: Kernel, nbytes: number): Blocking<Address | Syserr> {
  const { own } = kernel;
  return own?.replaces("getmem") ? yield* own.callFromKernel("getmem", [nbytes]) : getmem(kernel, nbytes);
}

export function* callFreemem(kernel: Kernel, address: Address, nbytes: number): Blocking<Status> {
  const { own } = kernel;
  if (own?.replaces("freemem")) return yield* own.callFromKernel("freemem", [address, nbytes]);
  return freemem(kernel, address, nbytes);
}

/** Has the program's freemem free a stack. As on Xinu, a process that ends itself is running on that stack. */
export function* freeStackWith(own: OwnCode, kernel: Kernel, pid: Pid): Blocking<void> {
  const { ram, machine } = kernel;
  kernel.on.ending?.(pid);
  const top = ram.u32(proctab.at(pid) + procent.prstkbase);
  const length = ram.u32(proctab.at(pid) + procent.prstklen);
  const bottom = stackBottom(top, length);
  // It may be ending because its stack pointer went wild.
  const esp = machine.cpu.registers[ESP] >>> 0;
  if (pid === getpid(kernel) && (esp < bottom || esp > top)) machine.cpu.registers[ESP] = top;
  yield* own.callFromKernel("freemem", [bottom, roundmb(length)], true);
}

/** The row of the table for a program that replaces these calls. */
export function rowWith(replaced: readonly string[], row: NamedCall): NamedCall {
  if (replaced.includes(row.name))
    return { ...row, run: (kernel, ...args): Blocking<number> => callOwn(kernel, row, args) };
  if (replaced.includes("getstk") && row.parameters[0] === "entry")
    return { ...row, run: (kernel, ...args): Blocking<number> => createOnOwnStack(kernel, row, args) };
  return row;
}

function* callOwn({ own }: Kernel, { name }: NamedCall, args: Argument[]): Blocking<number> {
  return own?.replaces(name) ? yield* own.call(name, args as number[]) : SYSERR;
}

/** The program's getstk may block, and create must not once it has chosen a pid. So the stack comes first. */
function* createOnOwnStack(kernel: Kernel, create: NamedCall, args: Argument[]): Blocking<number> {
  const own = kernel.own as OwnCode;
  const length = Math.max(args[1] as number, kernel.profile.minstk);
  const stack = yield* own.callFromKernel("getstk", [length]);
  if (stack === SYSERR) return SYSERR;
  own.stack = stack;
  const pid = yield* resultOf(create.run(kernel, ...args));
  own.stack = undefined;
  if (pid === SYSERR) yield* callFreemem(kernel, stackBottom(stack, length), roundmb(length));
  return pid;
}
