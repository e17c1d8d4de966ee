// How many frames a process may have. Under global replacement it has no limit unless it is given one. Under
// local replacement it has an equal share, and under pff what the frequency of its faults shows that it needs.
import { STEPS_PER_MILLISECOND } from "../../../machine/timer.ts";
import type { Kernel } from "../../core/kernel.ts";
import { OK } from "../../include/constants.ts";
import type { Pid, Status } from "../../include/types.ts";
import { isbadpid, noSuchProcess } from "../../process/proctab.ts";
import { vmspace } from "../layouts.ts";
import { lengthOf } from "../list.ts";
import { pageableFrames } from "../reclaim/queues.ts";
import { allSpaces, isSwappedOut, residentPages, spaceOf } from "../space/space.ts";
import { chargeCpu, cpuSince } from "./cpu-time.ts";
import { replaceLocally } from "./local-clock.ts";

/** Enough for most instructions. One that needs more may go over its limit. */
const LEAST_ALLOWANCE = 4;

/** Limits the pages that a process has mapped. 0 takes the limit away. */
export function setrss(kernel: Kernel, pid: Pid, pages: number): Status {
  if (isbadpid(kernel, pid)) return noSuchProcess(kernel, pid);
  if (pages < 0) return kernel.refuse(`the limit of ${pages} pages is negative`);
  kernel.ram.setU32(spaceOf(kernel, pid) + vmspace.splimit, pages);
  stayWithinLimit(kernel, pid, 0);
  return OK;
}

export function limitOf(kernel: Kernel, pid: Pid, share = equalShare): number {
  const set = kernel.ram.u32(spaceOf(kernel, pid) + vmspace.splimit);
  if (kernel.config.allocation === "pff") return Math.min(allowanceOf(kernel, pid), set || Infinity);
  return set || (kernel.config.allocation === "local" ? share(kernel) : Infinity);
}

/** Has a process give up pages of its own until it can map `more` within its limit. */
export function stayWithinLimit(kernel: Kernel, pid: Pid, more: number): void {
  const limit = limitOf(kernel, pid);
  while (residentPages(kernel, pid) + more > limit) if (!replaceLocally(kernel, pid)) return;
}

/** Shares shrink as processes come. So before anyone within a limit loses a page, whoever is furthest over does. */
export function trimGreediest(kernel: Kernel): boolean {
  if (kernel.config.allocation === "global") return false;
  const share = equalShare(kernel);
  const excess = (pid: Pid): number => residentPages(kernel, pid) - limitOf(kernel, pid, () => share);
  const over = allSpaces(kernel).filter((pid) => excess(pid) > 0);
  return over.sort((a, b) => excess(b) - excess(a)).some((pid) => replaceLocally(kernel, pid));
}

/** A fault that comes soon after the last earns the current process a frame. */
export function noteFault(kernel: Kernel, pid: Pid): void {
  const { ram, config } = kernel;
  if (config.allocation !== "pff") return;
  const isSoon = cpuSince(kernel, vmspace.splastfault) < pffSteps(kernel);
  ram.setU32(spaceOf(kernel, pid) + vmspace.splastfault, chargeCpu(kernel, pid));
  if (isSoon && residentPages(kernel, pid) >= allowanceOf(kernel, pid))
    setAllowance(kernel, pid, allowanceOf(kernel, pid) + 1);
  cutAllowances(kernel, pid);
}

/**
 * Frames that are promised but do not exist come off the largest allowance, or the first process to fault often
 * would keep them all. Among equals, the one that is asking goes without.
 */
function cutAllowances(kernel: Kernel, asker: Pid): void {
  const pids = competitors(kernel);
  const promised = pids.reduce((sum, pid) => sum + allowanceOf(kernel, pid), 0);
  for (let excess = promised - pageableFrames(kernel); excess > 0; excess--) {
    const richest = pids.reduce((a, b) => (allowanceOf(kernel, b) > allowanceOf(kernel, a) ? b : a), asker);
    if (allowanceOf(kernel, richest) === LEAST_ALLOWANCE) return;
    setAllowance(kernel, richest, allowanceOf(kernel, richest) - 1);
  }
}

/** A process that has stopped faulting often keeps only as many frames as it has been using. */
export function windowEnded(kernel: Kernel, pid: Pid, pagesUsed: number): void {
  if (kernel.config.allocation !== "pff" || cpuSince(kernel, vmspace.splastfault) < pffSteps(kernel)) return;
  setAllowance(kernel, pid, Math.min(pagesUsed, allowanceOf(kernel, pid)));
  stayWithinLimit(kernel, pid, 0);
}

function allowanceOf(kernel: Kernel, pid: Pid): number {
  return Math.max(kernel.ram.u32(spaceOf(kernel, pid) + vmspace.spallowance), LEAST_ALLOWANCE);
}

function setAllowance(kernel: Kernel, pid: Pid, frames: number): void {
  kernel.ram.setU32(spaceOf(kernel, pid) + vmspace.spallowance, frames);
}

function equalShare(kernel: Kernel): number {
  return Math.max(
    Math.floor(pageableFrames(kernel) / Math.max(competitors(kernel).length, 1)),
    LEAST_ALLOWANCE,
  );
}

/** The processes that have any region. One that is swapped out leaves its share to the rest. */
function competitors(kernel: Kernel): Pid[] {
  return allSpaces(kernel).filter(
    (pid) => lengthOf(kernel.ram, spaceOf(kernel, pid) + vmspace.spregions) > 0 && !isSwappedOut(kernel, pid),
  );
}

function pffSteps({ config }: Kernel): number {
  return (config.pffInterval * STEPS_PER_MILLISECOND) / 1000;
}
