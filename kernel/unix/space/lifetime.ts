// The start and the end of a process with an address space.
import { PAGE_SIZE } from "../../../machine/ram.ts";
import { DEFER_START, DEFER_STOP, NPROC, NULLPROC, PR_RECV, SYSERR } from "../../constants.ts";
import type { Kernel } from "../../kernel.ts";
import { ownerOf } from "../../paging/frames.ts";
import { frament, NONE, vment } from "../../paging/layouts.ts";
import { vcreate } from "../../paging/vcreate.ts";
import type { Entry } from "../../process/create.ts";
import { kill } from "../../process/kill.ts";
import { getpid, isbadpid, noSuchProcess, setState, stateOf } from "../../process/proctab.ts";
import { resched, resched_cntl } from "../../process/resched.ts";
import type { Blocking, Pid, Status, Syserr } from "../../types.ts";
import { NO_MEMORY, reserve } from "../allocators/caches.ts";
import { PROT_READ, PROT_WRITE } from "../constants.ts";
import { descriptorOf } from "../descriptor.ts";
import { closeAll } from "../files/descriptors.ts";
import { RG_HEAP, SPACE_ENDED, vmspace } from "../layouts.ts";
import { giveWay, wake } from "../reclaim/waking.ts";
import { regionsOf } from "./region.ts";
import { addRegion, ONE_REGION, removeRegion } from "./region-map.ts";
import { clearSpace, hasSpace, provideSpace, spaceOf } from "./space.ts";
import { givePrivateStack, privateStackBytes } from "./stack.ts";

export function processCreated(kernel: Kernel, pid: Pid): void {
  clearSpace(kernel, pid);
  const isMain = getpid(kernel) === NULLPROC && pid === kernel.course.mainPid;
  if (isMain && !kernel.threads[pid]) givePrivateStack(kernel, pid);
}

/** Xinu's vcreate, with the private heap as an anonymous region. */
export function* vcreateWithRegion(
  kernel: Kernel,
  entry: Entry,
  ssize: number,
  hsize: number,
  priority: number,
  name: string,
  args: readonly number[],
): Blocking<Pid | Syserr> {
  const isC = typeof entry === "number";
  const [start, size] = [kernel.map.privateHeap, hsize * PAGE_SIZE];
  if (size + (isC ? privateStackBytes(Math.max(ssize, 1)) : 0) > kernel.config.addressLimit)
    return kernel.refuse("the heap and the stack do not fit in an address space (--address-limit)");
  if (!(yield* reserve(kernel, ONE_REGION))) return kernel.refuse(NO_MEMORY);
  const pid = vcreate(kernel, entry, ssize, hsize, priority, name, args);
  if (pid === SYSERR) return SYSERR;

  provideSpace(kernel, pid);
  addRegion(kernel, pid, { start, end: start + size, protection: PROT_READ | PROT_WRITE, flags: RG_HEAP });
  if (isC) givePrivateStack(kernel, pid);
  return pid;
}

/** Blocks until a process from fork or vcreate has ended, and returns its pid. It may have ended already. */
export function* waitpid(kernel: Kernel, pid: Pid): Blocking<Pid | Syserr> {
  const { ram } = kernel;
  const waiter = getpid(kernel);
  if (pid <= NULLPROC || pid >= kernel.course.nproc || pid === waiter)
    return kernel.refuse(`${pid} is not the pid of another process`);
  if (isbadpid(kernel, pid) || hasEnded(kernel, pid)) return pid;
  if (!hasSpace(kernel, pid)) return kernel.refuse(`process ${pid} was made by neither fork nor vcreate`);

  const awaited = spaceOf(kernel, waiter) + vmspace.spawaited;
  ram.setI32(awaited, pid);
  // A message wakes the process too, and is left in its mailbox.
  while (ram.i32(awaited) !== 0) {
    setState(ram, waiter, PR_RECV);
    yield* resched(kernel);
  }
  return pid;
}

/** Xinu's kill lets the parent run when the victim is half dead, and so perhaps the victim too. This does not. */
export function* killAtOnce(kernel: Kernel, pid: Pid): Blocking<Status> {
  if (pid === getpid(kernel) || isbadpid(kernel, pid)) return yield* kill(kernel, pid);
  if (pid >= kernel.course.nproc) return kernel.refuse("the pageout daemon cannot be killed");
  if (hasEnded(kernel, pid)) return noSuchProcess(kernel, pid);
  yield* resched_cntl(kernel, DEFER_START);
  const status = yield* kill(kernel, pid);
  yield* resched_cntl(kernel, DEFER_STOP);
  yield* giveWay(kernel);
  return status;
}

/** Gives back all that the space holds, but for its tables, which Xinu's freeAddressSpace frees next. */
export function endSpace(kernel: Kernel, pid: Pid): void {
  const { ram, map } = kernel;
  // A page that is being read for the process belongs to an object, and others may want it.
  const loading = ram.i32(map.vmtab.at(pid) + vment.vloading);
  if (loading !== NONE && ownerOf(kernel, loading) === pid)
    ram.setI32(descriptorOf(kernel, loading) + frament.frpid, NULLPROC);
  ram.setI32(map.vmtab.at(pid) + vment.vloading, NONE);

  for (const region of regionsOf(kernel, pid)) removeRegion(kernel, region);
  closeAll(kernel, pid);
  clearSpace(kernel, pid);
  ram.setI32(spaceOf(kernel, pid) + vmspace.spawaited, SPACE_ENDED);

  for (let waiter = 0; waiter < NPROC; waiter++) {
    if (ram.i32(spaceOf(kernel, waiter) + vmspace.spawaited) !== pid) continue;
    ram.setI32(spaceOf(kernel, waiter) + vmspace.spawaited, 0);
    if (stateOf(ram, waiter) === PR_RECV) wake(kernel, waiter);
  }
}

/** kill tells the parent, which may run at once, before it frees the row of the process table. */
function hasEnded(kernel: Kernel, pid: Pid): boolean {
  return kernel.ram.i32(spaceOf(kernel, pid) + vmspace.spawaited) === SPACE_ENDED;
}
