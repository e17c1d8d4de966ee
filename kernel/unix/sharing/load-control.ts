// Load control. When the working sets together do not fit, every process waits for the disk and none gets on.
// The only cure is to run fewer: whole processes are swapped out, and come back when there is room or in turn.
import { STEPS_PER_MILLISECOND } from "../../../machine/timer.ts";
import { PR_READY } from "../../constants.ts";
import { nevictions } from "../../globals.ts";
import type { Kernel } from "../../kernel.ts";
import { NONE } from "../../paging/layouts.ts";
import { returnTicket, ticketOf } from "../../paging/pins.ts";
import { priorityOf, stateOf } from "../../process/proctab.ts";
import { sleepms } from "../../process/sleep.ts";
import type { Blocking, Pid } from "../../types.ts";
import { mapCount } from "../descriptor.ts";
import { PTE_SEEN, PTE_WIRED, vmspace } from "../layouts.ts";
import { canLeave, evict, needsWrite } from "../reclaim/evict.ts";
import { pageableFrames } from "../reclaim/queues.ts";
import { evictTogether } from "../reclaim/write-batch.ts";
import { entryAt, frameIn, pagesOf, setBits, unmapPage } from "../rmap/entries.ts";
import { populate } from "../space/fault.ts";
import { allSpaces, spaceOf } from "../space/space.ts";
import { counters, variables } from "../state.ts";
import { startWindow, workingSet } from "./working-set.ts";

/** Milliseconds between looks at the load. */
const PERIOD = 50;
/** A process that has been out for this many comes back whether or not there is room, and another goes. */
const LONGEST_OUT = 2000;

export function controlLoad(kernel: Kernel): void {
  const { ram, machine } = kernel;
  const elapsed = since(kernel, variables.lookedAt.get(kernel));
  if (elapsed < PERIOD) return;
  const worked = ((machine.steps - variables.stepsThen.get(kernel)) >>> 0) / STEPS_PER_MILLISECOND;
  const isIdleAndPaging = worked < elapsed / 2 && ram.u32(nevictions) !== variables.evictionsThen.get(kernel);

  const out = allSpaces(kernel).filter((pid) => isSwappedOut(kernel, pid));
  if (isIdleAndPaging || out.length > 0) balance(kernel, out, isIdleAndPaging);
  variables.lookedAt.set(kernel, machine.timer.milliseconds);
  variables.stepsThen.set(kernel, machine.steps);
  variables.evictionsThen.set(kernel, ram.u32(nevictions));
}

export function isSwappedOut(kernel: Kernel, pid: Pid): boolean {
  return kernel.ram.u32(spaceOf(kernel, pid) + vmspace.spswapped) !== 0;
}

/** A process that is out has no mappings, so it stops here at its next access. It reads its pages back itself. */
export function* awaitSwapIn(kernel: Kernel, pid: Pid): Blocking<void> {
  while (isSwappedOut(kernel, pid)) {
    returnTicket(kernel, pid);
    while (isSwappedOut(kernel, pid)) yield* sleepms(kernel, 1);
    const pages = [...pagesOf(kernel, pid)].slice(
      0,
      Math.min(workingSet(kernel, pid), pageableFrames(kernel)),
    );
    startWindow(kernel, pid);
    for (const page of pages) if (!isSwappedOut(kernel, pid)) yield* populate(kernel, pid, page, false);
  }
}

function balance(kernel: Kernel, out: Pid[], isIdleAndPaging: boolean): void {
  const { ram } = kernel;
  const waited = (pid: Pid): number => since(kernel, ram.u32(spaceOf(kernel, pid) + vmspace.spsince));
  // The first to go has the lowest priority, and among those has been in the longest.
  const running = allSpaces(kernel)
    .filter((pid) => !isSwappedOut(kernel, pid) && wantsToRun(kernel, pid) && workingSet(kernel, pid) > 0)
    .sort((a, b) => priorityOf(ram, a) - priorityOf(ram, b) || waited(b) - waited(a));
  const supply = pageableFrames(kernel);
  let demand = running.reduce((sum, pid) => sum + workingSet(kernel, pid), 0);

  for (const pid of isIdleAndPaging ? running.slice(0, -1) : []) {
    if (demand <= supply) break;
    kernel.on.swappedOut?.(pid, demand, supply);
    demand -= workingSet(kernel, pid);
    swapOut(kernel, pid);
  }
  for (const pid of out.sort((a, b) => waited(b) - waited(a))) {
    const fits = demand === 0 || demand + workingSet(kernel, pid) <= supply;
    if (!fits && (waited(pid) < LONGEST_OUT || demand > supply)) break;
    demand += workingSet(kernel, pid);
    setSwapped(kernel, pid, false);
    counters.swapIns.add(kernel);
    kernel.on.swappedIn?.(pid);
  }
}

/** Each entry is left marked, as the record of what to bring back. Locked pages stay, and so do shared ones. */
function swapOut(kernel: Kernel, pid: Pid): void {
  kernel.ram.setU32(spaceOf(kernel, pid) + vmspace.spworkingset, workingSet(kernel, pid));
  const dirty: number[] = [];
  for (const page of pagesOf(kernel, pid)) {
    const entry = entryAt(kernel, pid, page);
    const frame = frameIn(kernel, entry);
    if (frame === NONE || entry & PTE_WIRED) continue;
    setBits(kernel, pid, page, PTE_SEEN);
    unmapPage(kernel, pid, page);
    if (mapCount(kernel, frame) > 0 || !canLeave(kernel, frame)) continue;
    if (needsWrite(kernel, frame)) dirty.push(frame);
    else evict(kernel, frame);
  }
  evictTogether(kernel, dirty);
  setSwapped(kernel, pid, true);
  counters.swapOuts.add(kernel);
}

function setSwapped(kernel: Kernel, pid: Pid, swapped: boolean): void {
  const { ram, machine } = kernel;
  ram.setU32(spaceOf(kernel, pid) + vmspace.spswapped, Number(swapped));
  ram.setU32(spaceOf(kernel, pid) + vmspace.spsince, machine.timer.milliseconds);
}

/** A process that is blocked for some reason of its own needs no frames for now. */
function wantsToRun(kernel: Kernel, pid: Pid): boolean {
  const { ram } = kernel;
  const idleFor = since(kernel, ram.u32(spaceOf(kernel, pid) + vmspace.splastran));
  return idleFor < PERIOD || stateOf(ram, pid) === PR_READY || ticketOf(kernel, pid) !== 0;
}

function since({ machine }: Kernel, milliseconds: number): number {
  return (machine.timer.milliseconds - milliseconds) >>> 0;
}
