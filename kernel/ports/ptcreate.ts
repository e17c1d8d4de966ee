import type { Kernel } from "../core/kernel.ts";
import { NPORTS, NULL, PT_ALLOC, PT_FREE } from "../include/constants.ts";
import { porttab, ptnextid, ptnodes } from "../include/globals.ts";
import { ptentry } from "../include/layouts.ts";
import type { PortId, Syserr } from "../include/types.ts";
import { semcreate } from "../process/semaphores.ts";

/** Makes a port that holds `count` messages. As on Xinu, it does not notice if there are no semaphores left. */
export function ptcreate(kernel: Kernel, count: number): PortId | Syserr {
  const { ram } = kernel;
  if (count < 0) return kernel.refuse(`the count ${count} is negative`);
  if (ram.u32(ptnodes) === NULL) return kernel.refuse("there are no ports until ptinit has been called");

  for (let tried = 0; tried < NPORTS; tried++) {
    const portid = ram.u32(ptnextid) % NPORTS;
    const port = porttab.at(portid);
    ram.setU32(ptnextid, (portid + 1) % NPORTS);
    if (ram.u16(port + ptentry.ptstate) !== PT_FREE) continue;
    ram.setU16(port + ptentry.ptstate, PT_ALLOC);
    ram.setI32(port + ptentry.ptssem, semcreate(kernel, count));
    ram.setI32(port + ptentry.ptrsem, semcreate(kernel, 0));
    ram.setU16(port + ptentry.ptmaxcnt, count);
    ram.setU32(port + ptentry.pthead, NULL);
    ram.setU32(port + ptentry.pttail, NULL);
    ram.add(port + ptentry.ptseq, 1);
    return portid;
  }
  return kernel.refuse(`all ${NPORTS} ports are in use`);
}
