// The start and end of a system call, which a trap from C and a request from TypeScript share. They are two plain
// functions, and not one generator, because each generator between a process and its `resched` slows every switch.

import type { Argument, NamedCall } from "../calls/system-call.ts";
import type { Kernel } from "../core/kernel.ts";
import type { Blocking } from "../include/types.ts";

/**
 * Starts a call that a program has made. A call that cannot block returns its result. Any other returns a generator,
 * which the caller runs with `yield*`. Either way, the caller then passes the result to `endCall`.
 */
export function startCall(kernel: Kernel, call: NamedCall, args: Argument[]): number | Blocking<number> {
  // A program's own getmem, say, counts as kernel code, so observers are not told of the calls that it makes.
  if (!kernel.own?.isRunning) kernel.on.called?.(call.name, args);
  // Spreading an array takes longer than most calls do, so the usual numbers of arguments are written out.
  if (args.length === 1) return call.run(kernel, args[0]);
  return args.length === 2 ? call.run(kernel, args[0], args[1]) : call.run(kernel, ...args);
}

/** Tells observers the result of a call, and returns it. */
export function endCall(kernel: Kernel, call: NamedCall, result: number): number {
  if (!kernel.own?.isRunning) kernel.on.returned?.(call.name, result);
  return result;
}
