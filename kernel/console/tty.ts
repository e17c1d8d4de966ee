// The state of the console's input, and how a process waits for it.
import type { Ram } from "../../machine/ram.ts";
import type { Kernel } from "../core/kernel.ts";
import { PR_WAIT, TC_MODEC, TY_IBUFLEN } from "../include/constants.ts";
import { proctab, semtab, tty, ttyreaders } from "../include/globals.ts";
import { procent, sentry, ttycblk } from "../include/layouts.ts";
import type { Address, Blocking, Pid, SemaphoreId } from "../include/types.ts";
import { getpid, stateOf } from "../process/proctab.ts";
import { semcreate, wait } from "../process/semaphores.ts";

export const NEWLINE = 0x0a;
export const RETURN = 0x0d;
/** Ctrl-D. */
export const END_OF_FILE = 0x04;
const OUTPUT_BYTES = 64;

/** Xinu's driver has a second semaphore, for output. Ours never waits on it, but a program's first is still number 2. */
export function ttyinit(kernel: Kernel): void {
  const { ram } = kernel;
  ram.setI32(tty + ttycblk.tyisem, semcreate(kernel, 0));
  semcreate(kernel, OUTPUT_BYTES);
  ram.setU8(tty + ttycblk.tyimode, TC_MODEC);
  ram.setU8(tty + ttycblk.tyiecho, 1);
}

export function inputSemaphore(ram: Ram): SemaphoreId {
  return ram.i32(tty + ttycblk.tyisem);
}

/** In cooked mode, input can be edited, and can be read only when its line is complete. */
export function isCooked(ram: Ram): boolean {
  return ram.u8(tty + ttycblk.tyimode) === TC_MODEC;
}

/** The address of a place in the ring. An index is one byte, and may run past the ring's end. */
export function inputAt(index: number): Address {
  return tty + ttycblk.tyibuff + (index & (TY_IBUFLEN - 1));
}

/** How many characters can be read at once. A negative count is the number of processes that wait. */
export function inputCount(ram: Ram): number {
  const sem = inputSemaphore(ram);
  return semtab.has(sem) ? ram.i32(semtab.at(sem) + sentry.scount) : 0;
}

/** Blocks until there is a character, and claims it. */
export function* awaitCharacter(kernel: Kernel): Blocking<void> {
  const { ram } = kernel;
  const flag = ttyreaders.at(getpid(kernel));
  ram.setU8(flag, 1);
  yield* wait(kernel, inputSemaphore(ram));
  ram.setU8(flag, 0);
}

/** The semaphore alone does not tell, since a program that forgets semcreate waits on number 0 too. */
export function isReader(ram: Ram, pid: Pid): boolean {
  return (
    ram.u8(ttyreaders.at(pid)) !== 0 &&
    stateOf(ram, pid) === PR_WAIT &&
    ram.i32(proctab.at(pid) + procent.prsem) === inputSemaphore(ram)
  );
}

export function hasReader({ ram }: Kernel): boolean {
  if (inputCount(ram) >= 0) return false;
  for (let pid = 0; pid < proctab.length; pid++) if (isReader(ram, pid)) return true;
  return false;
}
