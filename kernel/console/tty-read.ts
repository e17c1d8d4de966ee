// The calls that read the console.
import type { VirtualAddress } from "../../machine/page-table.ts";
import { halt } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import { checkStepLimit } from "../core/step-limit.ts";
import { CONSOLE, EOF } from "../include/constants.ts";
import { CHARACTER_STEPS } from "../include/costs.ts";
import { tty } from "../include/globals.ts";
import { ttycblk } from "../include/layouts.ts";
import type { Blocking } from "../include/types.ts";
import { store } from "../paging/access.ts";
import { otherDevice } from "./other-device.ts";
import { awaitCharacter, END_OF_FILE, inputAt, inputCount, isCooked, NEWLINE, RETURN } from "./tty.ts";
import { nextKey, typeInput } from "./tty-input.ts";

/** Returns the next character, or EOF for a Ctrl-D at the start of a line. */
export function* getc(kernel: Kernel, device: number): Blocking<number> {
  if (device !== CONSOLE) return otherDevice(kernel, device);
  const { ram } = kernel;
  yield* awaitCharacter(kernel);
  const head = ram.u8(tty + ttycblk.tyihead);
  ram.setU8(tty + ttycblk.tyihead, head + 1);
  const character = ram.u8(inputAt(head));
  return character === END_OF_FILE && isCooked(ram) ? EOF : character;
}

export function* read(
  kernel: Kernel,
  device: number,
  buffer: VirtualAddress,
  count: number,
): Blocking<number> {
  return device === CONSOLE ? yield* ttyread(kernel, buffer, count) : otherDevice(kernel, device);
}

/**
 * Returns how many characters it has read. In cooked mode that is at least one, and at most a line. In the other
 * modes it is `count`, for which 0 means all that have been typed.
 */
export function* ttyread(kernel: Kernel, buffer: VirtualAddress, count: number): Blocking<number> {
  if (count < 0) return kernel.refuse(`the count ${count} is negative`);
  const byLine = isCooked(kernel.ram);
  const wanted = count || (byLine ? 1 : yield* pollInput(kernel));
  let length = 0;
  while (length < wanted) {
    const character = yield* getc(kernel, CONSOLE);
    if (character === EOF && length === 0) return EOF;
    kernel.on.accessing?.(buffer, length, 1, "write bytes");
    yield* store(kernel, buffer + length++, 1, character & 0xff);
    kernel.machine.work(CHARACTER_STEPS);
    checkStepLimit(kernel);
    if (byLine && (character === NEWLINE || character === RETURN)) break;
  }
  return length;
}

/** Counts the characters that can be read at once. A program that asks wants input, so some is typed if there is none. */
export function* pollInput(kernel: Kernel): Blocking<number> {
  if (inputCount(kernel.ram) === 0) yield* typeInput(kernel, false);
  return inputCount(kernel.ram);
}

/** Takes a key straight from the device, with no echo. Nothing else runs meanwhile, so with no key the run is over. */
export function kgetc(kernel: Kernel): number {
  return nextKey(kernel, true) ?? halt(kernel, "idle");
}
