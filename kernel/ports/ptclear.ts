// The two calls that empty a port. Each process that waits at it is released, and its call fails.
import type { Routine } from "../calls/system-call.ts";
import type { Kernel } from "../core/kernel.ts";
import { checkStepLimit } from "../core/step-limit.ts";
import { NULL, OK, PT_ALLOC, PT_FREE, PT_LIMBO } from "../include/constants.ts";
import { porttab, ptnextid } from "../include/globals.ts";
import { ptentry } from "../include/layouts.ts";
import type { Address, Blocking, PortId, Status } from "../include/types.ts";
import { semdelete, semreset } from "../process/semaphores.ts";
import { isbadport, noSuchPort } from "./porttab.ts";
import { takeMessage } from "./ptrecv.ts";

/** The program's function that is given each message which will never be received. */
type Dispose = Routine;

export function* ptdelete(kernel: Kernel, portid: PortId, dispose: Dispose): Blocking<Status> {
  if (isbadport(kernel, portid)) return noSuchPort(kernel, portid);
  const { ram } = kernel;
  const port = porttab.at(portid);
  yield* ptclear(kernel, port, dispose);
  yield* semdelete(kernel, ram.i32(port + ptentry.ptssem));
  yield* semdelete(kernel, ram.i32(port + ptentry.ptrsem));
  ram.setU16(port + ptentry.ptstate, PT_FREE);
  ram.setI32(ptnextid, portid);
  return OK;
}

export function* ptreset(kernel: Kernel, portid: PortId, dispose: Dispose): Blocking<Status> {
  if (isbadport(kernel, portid)) return noSuchPort(kernel, portid);
  const { ram } = kernel;
  const port = porttab.at(portid);
  yield* ptclear(kernel, port, dispose);
  yield* semreset(kernel, ram.i32(port + ptentry.ptssem), ram.u16(port + ptentry.ptmaxcnt));
  yield* semreset(kernel, ram.i32(port + ptentry.ptrsem), 0);
  ram.setU16(port + ptentry.ptstate, PT_ALLOC);
  return OK;
}

/** Leaves the port in limbo, so that no process can use it while `dispose` blocks or its waiters are released. */
function* ptclear(kernel: Kernel, port: Address, dispose: Dispose): Blocking<void> {
  const { ram } = kernel;
  ram.setU16(port + ptentry.ptstate, PT_LIMBO);
  ram.add(port + ptentry.ptseq, 1);
  while (ram.u32(port + ptentry.pthead) !== NULL) {
    yield* dispose([takeMessage(kernel, port)]);
    kernel.machine.work(1);
    checkStepLimit(kernel);
  }
}
