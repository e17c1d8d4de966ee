// How the system-call table reaches a replacement.
import { type Argument, type NamedCall, resultOf } from "../calls/system-call.ts";
import type { Kernel } from "../core/kernel.ts";
import { SYSERR } from "../include/constants.ts";
import type { Blocking } from "../include/types.ts";
import { roundmb } from "../memory/free-list.ts";
import { stackBottom } from "../memory/getstk.ts";
import { callFreemem } from "../memory/replaceable.ts";
import type { OwnCode } from "./own-code.ts";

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
