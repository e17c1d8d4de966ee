import { panic } from "../console/printf.ts";
import type { Kernel } from "../core/kernel.ts";
import { NULL, OK, PT_FREE, SYSERR } from "../include/constants.ts";
import { nptnodes, porttab, ptfree, ptnextid, ptnodes } from "../include/globals.ts";
import { ptentry, ptnode } from "../include/layouts.ts";
import type { Blocking, Status } from "../include/types.ts";
import { callGetmem } from "../memory/replaceable.ts";

/** Frees every port, and takes the nodes for `maxmsgs` messages with one getmem. It never gives them back. */
export function* ptinit(kernel: Kernel, maxmsgs: number): Blocking<Status> {
  const { ram } = kernel;
  const nbytes = maxmsgs * ptnode.size;
  const first = nbytes > 0 && nbytes < 2 ** 32 ? yield* callGetmem(kernel, nbytes) : SYSERR;
  if (first === SYSERR) panic(kernel, `ptinit cannot get memory for ${maxmsgs} messages`);

  for (let portid = 0; portid < porttab.length; portid++) {
    ram.setU16(porttab.at(portid) + ptentry.ptstate, PT_FREE);
    ram.setI32(porttab.at(portid) + ptentry.ptseq, 0);
  }
  ram.setI32(ptnextid, 0);

  const last = first + nbytes - ptnode.size;
  for (let node = first; node < last; node += ptnode.size)
    ram.setU32(node + ptnode.ptnext, node + ptnode.size);
  ram.setU32(last + ptnode.ptnext, NULL);
  ram.setU32(ptfree, first);
  ram.setU32(ptnodes, first);
  ram.setU32(nptnodes, maxmsgs);
  kernel.machine.work(maxmsgs);
  return OK;
}
