import { panic } from "../console/printf.ts";
import type { Kernel } from "../core/kernel.ts";
import { NULL, OK, SYSERR } from "../include/constants.ts";
import { porttab, ptfree } from "../include/globals.ts";
import { ptentry, ptnode } from "../include/layouts.ts";
import type { Blocking, PortId, Status } from "../include/types.ts";
import { signal } from "../process/semaphores.ts";
import { awaitTurn, isbadport, nodeAt, noSuchPort } from "./porttab.ts";

/** Adds a message at the tail of a port, blocking while the port is full. */
export function* ptsend(kernel: Kernel, portid: PortId, message: number): Blocking<Status> {
  if (isbadport(kernel, portid)) return noSuchPort(kernel, portid);
  if (!(yield* awaitTurn(kernel, portid, "ptssem"))) return SYSERR;
  const { ram } = kernel;
  const port = porttab.at(portid);
  if (ram.u32(ptfree) === NULL) panic(kernel, "the ports hold more messages than ptinit made nodes for");

  const node = nodeAt(kernel, ptfree);
  ram.setU32(ptfree, ram.u32(node + ptnode.ptnext));
  ram.setU32(node + ptnode.ptnext, NULL);
  ram.setU32(node + ptnode.ptmsg, message);
  kernel.on.messageQueued?.(node);

  if (ram.u32(port + ptentry.pttail) === NULL) ram.setU32(port + ptentry.pthead, node);
  else ram.setU32(nodeAt(kernel, port + ptentry.pttail) + ptnode.ptnext, node);
  ram.setU32(port + ptentry.pttail, node);
  yield* signal(kernel, ram.i32(port + ptentry.ptrsem));
  return OK;
}
