import type { Kernel } from "../core/kernel.ts";
import { porttab } from "../include/globals.ts";
import { ptentry } from "../include/layouts.ts";
import type { PortId } from "../include/types.ts";
import { semcount } from "../process/semaphores.ts";
import { isbadport, noSuchPort } from "./porttab.ts";

/** Counts a port's messages, with those of the senders that wait. A negative count is the number of receivers that wait. */
export function ptcount(kernel: Kernel, portid: PortId): number {
  if (isbadport(kernel, portid)) return noSuchPort(kernel, portid);
  const { ram } = kernel;
  const port = porttab.at(portid);
  const messages = semcount(kernel, ram.i32(port + ptentry.ptrsem));
  const room = semcount(kernel, ram.i32(port + ptentry.ptssem));
  return messages >= 0 && room < 0 ? messages - room : messages;
}
