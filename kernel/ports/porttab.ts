// What the calls on ports share. A port is a queue of one-word messages, whose nodes all ports take from one list.
import { corrupt } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import { NULL, PT_ALLOC, SYSERR } from "../include/constants.ts";
import { nptnodes, porttab, ptnodes } from "../include/globals.ts";
import { hex } from "../include/hex.ts";
import { ptentry, ptnode } from "../include/layouts.ts";
import type { Address, Blocking, PortId, Syserr } from "../include/types.ts";
import { wait } from "../process/semaphores.ts";

export function isbadport({ ram }: Kernel, portid: PortId): boolean {
  return !porttab.has(portid) || ram.u16(porttab.at(portid) + ptentry.ptstate) !== PT_ALLOC;
}

export function noSuchPort(kernel: Kernel, portid: PortId): Syserr {
  return kernel.refuse(`there is no port ${portid}`);
}

/** Waits on one of a port's two semaphores. Returns false if the port has been deleted or reset meanwhile. */
export function* awaitTurn(
  kernel: Kernel,
  portid: PortId,
  semaphore: "ptssem" | "ptrsem",
): Blocking<boolean> {
  const { ram } = kernel;
  const port = porttab.at(portid);
  const seq = ram.i32(port + ptentry.ptseq);
  if ((yield* wait(kernel, ram.i32(port + ptentry[semaphore]))) === SYSERR) return false;
  if (!isbadport(kernel, portid) && ram.i32(port + ptentry.ptseq) === seq) return true;
  kernel.refuse(`port ${portid} was deleted or reset while this call waited`);
  return false;
}

/** Follows a link that must lead to a node. The nodes lie in the heap, where a stray write can reach them. */
export function nodeAt(kernel: Kernel, link: Address): Address {
  const { ram } = kernel;
  const node = ram.u32(link);
  const index = (node - ram.u32(ptnodes)) / ptnode.size;
  if (node !== NULL && Number.isInteger(index) && index >= 0 && index < ram.u32(nptnodes)) return node;
  corrupt(
    kernel,
    link,
    `a list of the ports' messages leads to ${hex(node)}, which is not one of ptinit's nodes`,
  );
}
