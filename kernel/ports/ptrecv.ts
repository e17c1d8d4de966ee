import type { Kernel } from "../core/kernel.ts";
import { NULL, SYSERR } from "../include/constants.ts";
import { porttab, ptfree } from "../include/globals.ts";
import { ptentry, ptnode } from "../include/layouts.ts";
import type { Address, Blocking, PortId } from "../include/types.ts";
import { signal } from "../process/semaphores.ts";
import { awaitTurn, isbadport, nodeAt, noSuchPort } from "./porttab.ts";

/** Takes the oldest message from a port, blocking while the port is empty. */
export function* ptrecv(kernel: Kernel, portid: PortId): Blocking<number> {
  if (isbadport(kernel, portid)) return noSuchPort(kernel, portid);
  if (!(yield* awaitTurn(kernel, portid, "ptrsem"))) return SYSERR;
  const port = porttab.at(portid);
  const message = takeMessage(kernel, port);
  yield* signal(kernel, kernel.ram.i32(port + ptentry.ptssem));
  return message;
}

/** Moves the node at the head of a port to the free list, and returns its message. */
export function takeMessage(kernel: Kernel, port: Address): number {
  const { ram } = kernel;
  const node = nodeAt(kernel, port + ptentry.pthead);
  const isLast = node === ram.u32(port + ptentry.pttail);
  ram.setU32(port + ptentry.pthead, isLast ? NULL : ram.u32(node + ptnode.ptnext));
  if (isLast) ram.setU32(port + ptentry.pttail, NULL);
  ram.setU32(node + ptnode.ptnext, ram.u32(ptfree));
  ram.setU32(ptfree, node);
  kernel.on.messageTaken?.(node);
  return ram.i32(node + ptnode.ptmsg);
}
