// The lower half of the console's driver: it takes keys, echoes them, and lets a line be edited. Keys are taken only
// when a process wants them, so a run does not depend on when they were typed.
import type { Kernel } from "../core/kernel.ts";
import { checkStepLimit } from "../core/step-limit.ts";
import { TC_MODER, TY_IBUFLEN } from "../include/constants.ts";
import { CHARACTER_STEPS } from "../include/costs.ts";
import { tty } from "../include/globals.ts";
import { ttycblk } from "../include/layouts.ts";
import type { Blocking } from "../include/types.ts";
import { signaln } from "../process/semaphores.ts";
import { print } from "./print.ts";
import { END_OF_FILE, inputAt, inputSemaphore, isCooked, NEWLINE, RETURN } from "./tty.ts";

const BACKSPACE = 0x08;
const DELETE = 0x7f;
/** Ctrl-U. */
const KILL_LINE = 0x15;
/** Ctrl-Q and Ctrl-S. Our output is never held, so they do nothing. */
const FLOW_CONTROL = [0x11, 0x13];
const BELL = "\x07";

/** Takes keys until there is something to read, and returns whether there is. Call it only when there was nothing. */
export function* typeInput(kernel: Kernel, mayWait: boolean): Blocking<boolean> {
  for (let key = nextKey(kernel, mayWait); key !== undefined; key = nextKey(kernel, mayWait)) {
    const readable = handleKey(kernel, key);
    if (readable === 0) continue;
    yield* signaln(kernel, inputSemaphore(kernel.ram), readable);
    return true;
  }
  return false;
}

export function nextKey(kernel: Kernel, mayWait: boolean): number | undefined {
  checkStepLimit(kernel);
  kernel.machine.console.flush();
  const key = kernel.keyboard?.next(mayWait);
  if (key !== undefined) kernel.machine.work(CHARACTER_STEPS);
  return key;
}

/** Returns how many characters the key has made readable. */
function handleKey(kernel: Kernel, key: number): number {
  const { ram } = kernel;
  if (ram.u8(tty + ttycblk.tyimode) === TC_MODER) {
    append(kernel, key);
    return endLine(kernel);
  }
  if (FLOW_CONTROL.includes(key)) return 0;
  const character = key === RETURN ? NEWLINE : key;
  const length = ram.u8(tty + ttycblk.tyicursor);
  if (!isCooked(ram) || character === NEWLINE || (character === END_OF_FILE && length === 0)) {
    echo(kernel, shown(character));
    append(kernel, character);
    return endLine(kernel);
  }

  if (character === KILL_LINE) {
    extendLine(kernel, -length);
    print(kernel, "\n");
  } else if (character === BACKSPACE || character === DELETE) {
    if (length > 0) erase(kernel);
  } else if (length >= TY_IBUFLEN - 1) {
    print(kernel, BELL);
  } else {
    echo(kernel, shown(character));
    if (character !== END_OF_FILE) append(kernel, character);
  }
  return 0;
}

function append(kernel: Kernel, character: number): void {
  kernel.ram.setU8(inputAt(kernel.ram.u8(tty + ttycblk.tyitail)), character);
  extendLine(kernel, 1);
}

function erase(kernel: Kernel): void {
  const { ram } = kernel;
  extendLine(kernel, -1);
  const erased = ram.u8(inputAt(ram.u8(tty + ttycblk.tyitail)));
  echo(kernel, "\b \b".repeat(shown(erased).length));
}

function extendLine({ ram }: Kernel, change: number): void {
  for (const field of [ttycblk.tyitail, ttycblk.tyicursor])
    ram.setU8(tty + field, ram.u8(tty + field) + change);
}

/** Returns the length of the line. */
function endLine({ ram }: Kernel): number {
  const length = ram.u8(tty + ttycblk.tyicursor);
  ram.setU8(tty + ttycblk.tyicursor, 0);
  return length;
}

function echo(kernel: Kernel, text: string): void {
  if (kernel.ram.u8(tty + ttycblk.tyiecho)) print(kernel, text);
}

/** A control character is shown as ^C is. Xinu's characters are signed, so it treats those above 127 in the same way. */
function shown(character: number): string {
  const isPlain = character === NEWLINE || (character >= 0x20 && character < DELETE);
  return isPlain ? String.fromCharCode(character) : `^${String.fromCharCode((character + 0x40) & 0xff)}`;
}
