// Load control. When the working sets together do not fit, every process waits for the disk and none gets on.
// The only cure is to run fewer: whole processes are swapped out, and come back when there is room or in turn.
import { STEPS_PER_MILLISECOND } from "../../../machine/timer.ts";
import type { Kernel } from "../../core/kernel.ts";
import { PR_READY } from "../../include/constants.ts";
import { nevictions } from "../../include/globals.ts";
import type { Pid } from "../../include/types.ts";
import { ticketOf } from "../../paging/pins.ts";
import { priorityOf, stateOf } from "../../process/proctab.ts";
import { vmspace } from "../layouts.ts";
import { pageableFrames } from "../reclaim/queues.ts";
import { allSpaces, isSwappedOut, spaceOf } from "../space/space.ts";
import { variables } from "../state.ts";
import { swapIn, swapOut } from "./swapper.ts";
import { workingSet } from "./working-set.ts";

/** Milliseconds between checks of the load. */
const PERIOD = 50;
/** While there is not room for all, they take turns of at least this many. */
const SHORTEST_TURN = 500;
/** A turn must be worth its swapping, so it is also long enough for the disk to move every frame this often. */
const TRANSFERS_PER_TURN = 4;

export function controlLoad(kernel: Kernel): void {
  const { ram, machine } = kernel;
  const elapsed = since(kernel, variables.lookedAt.get(kernel));
  if (elapsed < PERIOD) return;
  const worked = ((machine.steps - variables.stepsThen.get(kernel)) >>> 0) / STEPS_PER_MILLISECOND;
  if (ram.u32(nevictions) !== variables.evictionsThen.get(kernel)) endThrashing(kernel, worked < elapsed / 2);
  bringBack(kernel);

  variables.lookedAt.set(kernel, machine.timer.milliseconds);
  variables.stepsThen.set(kernel, machine.steps);
  variables.evictionsThen.set(kernel, ram.u32(nevictions));
}

/** One process that has all its pages can keep the CPU busy, so it is also a sign if most are waiting for theirs. */
function endThrashing(kernel: Kernel, isIdle: boolean): void {
  const all = inOrderOfLeaving(kernel);
  const stalled = all.filter((pid) => ticketOf(kernel, pid) !== 0);
  // Swapping out the last would leave no one who could use its frames.
  if (isIdle || stalled.length > all.length / 2) shed(kernel, stalled.slice(0, -1));
}

/** Swaps processes in, the longest out first: while there is room, or in exchange for others if a turn is over. */
function bringBack(kernel: Kernel): void {
  const { ram } = kernel;
  const out = allSpaces(kernel).filter((pid) => isSwappedOut(kernel, pid));
  // Each turn begins with a process going out, so the one that went last shows how long this turn has lasted.
  let isTurnOver = out.every((pid) => waited(kernel, pid) >= turnLength(kernel));
  for (const pid of out.sort((a, b) => waited(kernel, b) - waited(kernel, a))) {
    const demand = demandOf(kernel);
    const fits = demand === 0 || demand + workingSet(kernel, pid) <= pageableFrames(kernel);
    if (!fits && !isTurnOver) break;
    const rivals = inOrderOfLeaving(kernel).filter((other) => priorityOf(ram, other) <= priorityOf(ram, pid));
    swapIn(kernel, pid);
    shed(kernel, rivals);
    isTurnOver = false;
  }
}

/** Swaps processes out, in the order given, until the working sets of the rest fit. */
function shed(kernel: Kernel, pids: readonly Pid[]): void {
  const supply = pageableFrames(kernel);
  for (const pid of pids) {
    // A process that fits is not sent out for the sake of one that would not fit even alone.
    const demand = demandOf(kernel, workingSet(kernel, pid) <= supply ? supply : Infinity);
    if (demand <= supply) continue;
    kernel.on.swappedOut?.(pid, demand, supply);
    swapOut(kernel, pid);
  }
}

/** The processes that are competing for frames now. */
function running(kernel: Kernel): Pid[] {
  return allSpaces(kernel).filter(
    (pid) => !isSwappedOut(kernel, pid) && wantsToRun(kernel, pid) && workingSet(kernel, pid) > 0,
  );
}

/** The first to go has the lowest priority, and among those has been in the longest. */
function inOrderOfLeaving(kernel: Kernel): Pid[] {
  const { ram } = kernel;
  return running(kernel).sort(
    (a, b) => priorityOf(ram, a) - priorityOf(ram, b) || waited(kernel, b) - waited(kernel, a),
  );
}

/** The sum of their working sets, but for any over `largest`. */
function demandOf(kernel: Kernel, largest = Infinity): number {
  const sizes = running(kernel).map((pid) => workingSet(kernel, pid));
  return sizes.filter((size) => size <= largest).reduce((sum, size) => sum + size, 0);
}

/** A process that is blocked for some reason of its own needs no frames for now. */
function wantsToRun(kernel: Kernel, pid: Pid): boolean {
  const { ram } = kernel;
  const idleFor = since(kernel, ram.u32(spaceOf(kernel, pid) + vmspace.splastran));
  const isNewlyIn = waited(kernel, pid) < PERIOD;
  return idleFor < PERIOD || isNewlyIn || stateOf(ram, pid) === PR_READY || ticketOf(kernel, pid) !== 0;
}

function turnLength({ config: { frames, diskLatency, diskSeek } }: Kernel): number {
  return Math.max(SHORTEST_TURN, TRANSFERS_PER_TURN * frames * (diskLatency + diskSeek));
}

/** Milliseconds since the process was last swapped out or in. */
function waited(kernel: Kernel, pid: Pid): number {
  return since(kernel, kernel.ram.u32(spaceOf(kernel, pid) + vmspace.spsince));
}

function since({ machine }: Kernel, milliseconds: number): number {
  return (machine.timer.milliseconds - milliseconds) >>> 0;
}
