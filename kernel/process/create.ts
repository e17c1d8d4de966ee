import { savedContext } from "../../machine/cpu/context.ts";
import { EBP, ESP, FLAG_IF } from "../../machine/cpu/registers.ts";
import type { Kernel, Thread } from "../core/kernel.ts";
import { CONSOLE, NULL, PNMLEN, PR_FREE, PR_SUSP, STACKMAGIC, SYSERR } from "../include/constants.ts";
import { nextpid, prcount, proctab, ttyreaders } from "../include/globals.ts";
import { procent, WORD } from "../include/layouts.ts";
import { setName } from "../include/names.ts";
import type { Address, Pid, Syserr } from "../include/types.ts";
import { getstk } from "../memory/getstk.ts";
import { getpid, stateOf } from "./proctab.ts";

/** What a process runs: machine code at an address, or TypeScript. */
export type Entry = Address | Thread;

/** Makes a suspended process whose stack looks as if `userret` had just called `entry(...args)`. */
export function create(
  kernel: Kernel,
  entry: Entry,
  ssize: number,
  priority: number,
  name: string,
  args: readonly number[],
): Pid | Syserr {
  if (priority < 1) return kernel.refuse(`the priority must be at least 1, not ${priority}`);
  const pid = newpid(kernel);
  if (pid === SYSERR) return SYSERR;
  const length = Math.max(ssize, kernel.profile.minstk);
  const stack = kernel.own?.stack ?? getstk(kernel, length);
  if (stack === SYSERR) return SYSERR;

  initProcess(kernel, pid, { priority, name, stack, length });
  kernel.ram.setI32(proctab.at(pid) + procent.prsem, -1);
  const esp = pushCall(kernel, stack, args);
  kernel.ram.setU32(proctab.at(pid) + procent.prstkptr, esp);
  initContext(kernel, pid, typeof entry === "number" ? entry : NULL, esp);
  kernel.threads[pid] = typeof entry === "number" ? undefined : entry;
  kernel.profile.created?.(kernel, pid);
  kernel.on.created?.(pid);
  return pid;
}

interface NewProcess {
  readonly priority: number;
  readonly name: string;
  readonly stack: Address;
  readonly length: number;
}

/** Fills in a row of the process table, and counts the process. */
export function initProcess(kernel: Kernel, pid: Pid, { priority, name, stack, length }: NewProcess): void {
  const { ram } = kernel;
  const process = proctab.at(pid);
  ram.add(prcount, 1);
  ram.setU16(process + procent.prstate, PR_SUSP);
  ram.setI16(process + procent.prprio, priority);
  ram.setU32(process + procent.prstkbase, stack);
  ram.setU32(process + procent.prstklen, length);
  setName(ram, process + procent.prname, PNMLEN, name);
  ram.setI32(process + procent.prparent, getpid(kernel));
  ram.setU8(process + procent.prhasmsg, 0);
  ram.setU8(ttyreaders.at(pid), 0);
  for (const stream of [0, 1, 2]) ram.setI16(process + procent.prdesc + 2 * stream, CONSOLE);
}

/** Pids go round, so that one is not reused soon after its process ends. */
function newpid(kernel: Kernel): Pid | Syserr {
  const { ram } = kernel;
  const { nproc, pidStep } = kernel.profile;
  for (let tried = 0; tried < nproc; tried++) {
    const pid = ram.u32(nextpid) % nproc;
    ram.setU32(nextpid, pid + nproc + pidStep);
    if (stateOf(ram, pid) === PR_FREE) return pid;
  }
  return kernel.refuse(`all ${nproc} process slots are in use`);
}

/** Returns the new stack pointer. C pushes its arguments last to first, then the return address. */
function pushCall({ ram, image }: Kernel, stack: Address, args: readonly number[]): Address {
  const words = [image.userret, ...args, STACKMAGIC];
  const esp = stack - (words.length - 1) * WORD;
  for (const [index, word] of words.entries()) ram.setU32(esp + index * WORD, word);
  return esp;
}

function initContext({ ram, map }: Kernel, pid: Pid, eip: Address, esp: Address): void {
  const context = map.ctxtab.at(pid);
  ram.fill(context, map.ctxtab.stride, 0);
  ram.setU32(context + savedContext.eip, eip);
  ram.setU32(context + savedContext.eflags, FLAG_IF);
  ram.setU32(context + savedContext.registers + ESP * WORD, esp);
  // As on Xinu, the chain of frame pointers ends at the word that holds STACKMAGIC.
  ram.setU32(context + savedContext.registers + EBP * WORD, ram.u32(proctab.at(pid) + procent.prstkbase));
}
