import type { Kernel } from "../core/kernel.ts";
import {
  CONSOLE,
  OK,
  TC_ECHO,
  TC_ICHARS,
  TC_MODEC,
  TC_MODEK,
  TC_MODER,
  TC_NEXTC,
  TC_NOECHO,
} from "../include/constants.ts";
import { tty } from "../include/globals.ts";
import { ttycblk } from "../include/layouts.ts";
import type { Blocking } from "../include/types.ts";
import { signal } from "../process/semaphores.ts";
import { awaitCharacter, inputAt, inputSemaphore } from "./tty.ts";
import { pollInput } from "./tty-read.ts";

/** Sets the console's mode, or asks about its input. No request uses the two arguments that follow in C. */
export function* control(kernel: Kernel, device: number, request: number): Blocking<number> {
  if (device !== CONSOLE) return kernel.refuse(`device ${device} is not the console`);
  const { ram } = kernel;
  switch (request) {
    case TC_MODER:
    case TC_MODEC:
    case TC_MODEK:
      ram.setU8(tty + ttycblk.tyimode, request);
      return OK;
    case TC_ECHO:
    case TC_NOECHO:
      ram.setU8(tty + ttycblk.tyiecho, Number(request === TC_ECHO));
      return OK;
    case TC_ICHARS:
      return yield* pollInput(kernel);
    case TC_NEXTC:
      return yield* peekCharacter(kernel);
    default:
      return kernel.refuse(`the console has no request ${request}`);
  }
}

function* peekCharacter(kernel: Kernel): Blocking<number> {
  const { ram } = kernel;
  yield* awaitCharacter(kernel);
  const character = ram.u8(inputAt(ram.u8(tty + ttycblk.tyihead)));
  yield* signal(kernel, inputSemaphore(ram));
  return character;
}
