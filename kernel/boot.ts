import type { ConsoleSink } from "../machine/console.ts";
import { Machine } from "../machine/machine.ts";
import { ttyinit } from "./console/tty.ts";
import type { Config } from "./core/config.ts";
import { type Image, Kernel } from "./core/kernel.ts";
import type { Profile } from "./core/profile.ts";
import { TEXT_START } from "./include/abi.ts";
import {
  INITPRIO,
  INITSTK,
  NPROC,
  NSEM,
  NULL,
  NULLPROC,
  NULLSTK,
  PR_CURR,
  PR_FREE,
  PR_READY,
} from "./include/constants.ts";
import { nextpid, nextqid, prcount, preempt, proctab, readylist, semtab, sleepq } from "./include/globals.ts";
import { procent, sentry } from "./include/layouts.ts";
import type { Pid } from "./include/types.ts";
import { bufinit } from "./memory/bufpool.ts";
import { getstk } from "./memory/getstk.ts";
import { meminit } from "./memory/meminit.ts";
import { memoryMap } from "./memory/memory-map.ts";
import { paginginit } from "./paging/paginginit.ts";
import { Replacement } from "./paging/replacement.ts";
import { create, type Entry, initProcess } from "./process/create.ts";
import { ctxsw } from "./process/ctxsw.ts";
import { freeStackOf } from "./process/kill.ts";
import { nulluser } from "./process/null-process.ts";
import { setState } from "./process/proctab.ts";
import { insert, newqueue } from "./process/queue.ts";

const NO_IMAGE: Image = { segments: [], userret: NULL, end: TEXT_START, symbol: (): undefined => undefined };
/** The heap that booting needs, for the stacks of the first three processes. */
export const BOOT_HEAP_BYTES = NULLSTK + 2 * INITSTK;

/** Makes a machine with the program in its RAM. Observers can be attached before `boot`. */
export function powerOn(
  config: Config,
  profile: Profile,
  sink: ConsoleSink,
  image: Image = NO_IMAGE,
): Kernel {
  const map = memoryMap(config, profile, image.end);
  const machine = new Machine({ ...config, ramBytes: map.ramBytes }, sink);
  if (profile.diskAddress !== undefined) machine.disk.keepInRam(map.diskAddress, config.swapPages);
  for (const { address, bytes } of image.segments) machine.ram.write(address, bytes);
  const kernel = new Kernel(machine, config, map, image, profile, (made) => new Replacement(made));
  meminit(kernel);
  return kernel;
}

/** Sets up the kernel's tables, and leaves `main` as the current process, about to start. */
export function boot(kernel: Kernel, main: Entry): void {
  const { ram } = kernel;
  ram.setI32(nextqid, NPROC);
  for (let sem = 0; sem < NSEM; sem++) ram.setI16(semtab.at(sem) + sentry.squeue, newqueue(kernel));
  ram.setI16(readylist, newqueue(kernel));
  ram.setI16(sleepq, newqueue(kernel));
  ram.setI32(preempt, kernel.profile.quantum);
  bufinit(kernel);
  paginginit(kernel);
  kernel.profile.start?.(kernel);

  ttyinit(kernel);

  startNullProcess(kernel);
  startMain(kernel, main);
}

function startNullProcess(kernel: Kernel): void {
  const { ram } = kernel;
  initProcess(kernel, NULLPROC, {
    priority: 0,
    name: "prnull",
    stack: getstk(kernel, NULLSTK),
    length: NULLSTK,
  });
  kernel.threads[NULLPROC] = { continuation: nulluser(kernel) };
  kernel.on.created?.(NULLPROC);
  setState(ram, NULLPROC, PR_READY);
  insert(kernel, NULLPROC, ram.i16(readylist), 0);
}

function startMain(kernel: Kernel, main: Entry): void {
  const { ram, profile } = kernel;
  ram.setI32(nextpid, profile.hasStartupProcess ? profile.mainPid - profile.pidStep : profile.mainPid);
  const startup = profile.hasStartupProcess
    ? create(kernel, NULL, INITSTK, INITPRIO, "Startup process", [])
    : undefined;
  const pid = create(kernel, main, profile.initstk, INITPRIO, "Main process", []);
  if (startup !== undefined) endStartup(kernel, startup, pid);
  setState(ram, pid, PR_CURR);
  ctxsw(kernel, NULLPROC, pid);
}

/**
 * On Xinu, a start-up process creates main and ends within main's first quantum. We leave what it does:
 * its pid spent, a hole where its stack was, and the news of its end in its parent's mailbox.
 */
function endStartup(kernel: Kernel, startup: Pid, main: Pid): void {
  const { ram } = kernel;
  ram.setI32(proctab.at(main) + procent.prparent, startup);
  ram.add(prcount, -1);
  ram.setI32(proctab.at(NULLPROC) + procent.prmsg, startup);
  ram.setU8(proctab.at(NULLPROC) + procent.prhasmsg, 1);
  freeStackOf(kernel, startup);
  setState(ram, startup, PR_FREE);
}
