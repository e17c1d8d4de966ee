// Where a trap from C and a request from TypeScript meet. Making a call takes two functions, and not one
// generator, because each generator between a process and its `resched` adds to the cost of a switch.

import type { Argument, NamedCall } from "../calls/system-call.ts";
import type { Kernel } from "../core/kernel.ts";
import type { Blocking } from "../include/types.ts";

/** Starts a call that a program has made. The caller goes on with `resultOf`, and then `endCall`. */
export function startCall(kernel: Kernel, call: NamedCall, args: Argument[]): number | Blocking<number> {
  // A replacement is kernel code, so its calls are not the program's.
  if (!kernel.own?.isRunning) kernel.on.called?.(call.name, args);
  // Spreading an array takes longer than most calls do.
  if (args.length === 1) return call.run(kernel, args[0]);
  return args.length === 2 ? call.run(kernel, args[0], args[1]) : call.run(kernel, ...args);
}

export function endCall(kernel: Kernel, call: NamedCall, result: number): number {
  if (!kernel.own?.isRunning) kernel.on.returned?.(call.name, result);
  return result;
}
