// The calls that make text. On Xinu they are library code; here C and TypeScript programs share one copy.
import type { VirtualAddress } from "../../machine/page-table.ts";
import { halt } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import { checkStepLimit } from "../core/step-limit.ts";
import { CONSOLE, OK } from "../include/constants.ts";
import { CHARACTER_STEPS } from "../include/costs.ts";
import { proctab } from "../include/globals.ts";
import { procent } from "../include/layouts.ts";
import type { Blocking, Status } from "../include/types.ts";
import { storeString } from "../paging/access.ts";
import { getpid } from "../process/proctab.ts";
import { decoded } from "./bytes.ts";
import { format, type Varargs } from "./format.ts";
import { otherDevice } from "./other-device.ts";
import { print } from "./print.ts";

/** stdout is the second of the 16-bit devices in `prdesc`. */
const STDOUT_OFFSET = 2;

export function kputc(kernel: Kernel, character: number): Status {
  return putc(kernel, CONSOLE, character);
}

export function putc(kernel: Kernel, device: number, character: number): Status {
  return write(kernel, device, String.fromCharCode(character & 0xff));
}

export function* kprintf(kernel: Kernel, template: string, args: Varargs): Blocking<Status> {
  return write(kernel, CONSOLE, yield* format(template, args, "kprintf"));
}

/** Returns 0, not a count. */
export function* fprintf(kernel: Kernel, device: number, template: string, args: Varargs): Blocking<number> {
  write(kernel, device, yield* format(template, args, "printf"));
  return 0;
}

export function printf(kernel: Kernel, template: string, args: Varargs): Blocking<number> {
  const stdout = kernel.ram.i16(proctab.at(getpid(kernel)) + procent.prdesc + STDOUT_OFFSET);
  return fprintf(kernel, stdout, template, args);
}

/** Returns the buffer's address, not a count. */
export function* sprintf(
  kernel: Kernel,
  buffer: VirtualAddress,
  template: string,
  args: Varargs,
): Blocking<VirtualAddress> {
  const text = yield* format(template, args, "printf");
  kernel.machine.work(text.length * CHARACTER_STEPS);
  checkStepLimit(kernel);
  yield* storeString(kernel, buffer, text);
  return buffer;
}

export function panic(kernel: Kernel, message: string): never {
  print(kernel, `\n\npanic: ${message}\n\n`);
  halt(kernel, "panic", { kind: "panic", message: `the program called panic: ${decoded(message)}` });
}

function write(kernel: Kernel, device: number, text: string): Status {
  if (device !== CONSOLE) return otherDevice(kernel, device);
  print(kernel, text);
  return OK;
}
