// A program may bring its own getmem, freemem and so on. The kernel then calls those, and announces what
// they did with the same events as its own, so that observers can follow either.

import { ESP } from "../../machine/cpu/registers.ts";
import { SYSTEM_CALLS } from "../calls/system-calls.ts";
import { observe } from "../core/events.ts";
import { halt } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import { REPLACEABLE_CALLS, type ReplaceableCall } from "../include/abi.ts";
import { SYSERR } from "../include/constants.ts";
import { proctab } from "../include/globals.ts";
import { procent } from "../include/layouts.ts";
import type { Address, Blocking, Pid } from "../include/types.ts";
import { roundmb } from "../memory/free-list.ts";
import { stackBottom } from "../memory/getstk.ts";
import { getpid } from "../process/proctab.ts";
import { announceOffer, announceResult, isFree } from "./announce.ts";

/** Runs a replacement as the current process, and leaves interrupts as it left them. */
export type Routine = (args: readonly number[]) => Blocking<number>;
export type Routines = Partial<Record<ReplaceableCall, Routine>>;

/** No honest replacement nests this deeply. */
const DEEPEST = 64;

interface OpenCall {
  readonly name: ReplaceableCall;
  readonly args: readonly number[];
  /** Whether kill made the call, to free a stack. */
  readonly isKill: boolean;
  announced: boolean;
}

export class OwnCode {
  /** The stack that the program's getstk has just made, for the create that is running. */
  stack: Address | undefined;
  /** By pid, the calls that have begun and not returned, outermost first. */
  private readonly open: (OpenCall[] | undefined)[] = [];

  constructor(
    private readonly kernel: Kernel,
    private readonly routines: Routines,
  ) {
    observe(kernel.on, {
      switching: (pid): void => this.announceFrees(pid),
      ending: (pid): void => this.abandon(pid),
    });
  }

  replaces(name: string): name is ReplaceableCall {
    return REPLACEABLE_CALLS.some((call) => call === name && this.routines[call]);
  }

  /** Whether the current process is inside a replacement. */
  get isRunning(): boolean {
    return (this.open[getpid(this.kernel)]?.length ?? 0) > 0;
  }

  /** Makes a call for the program. */
  *call(name: ReplaceableCall, args: readonly number[], isKill = false): Blocking<number> {
    const { kernel } = this;
    const pid = getpid(kernel);
    this.open[pid] ??= [];
    const open = this.open[pid];
    if (open.length >= DEEPEST)
      halt(kernel, "panic", {
        kind: "panic",
        message: `your ${name} calls itself without end`,
        notes: [`it takes the place of the kernel's ${name}, so it cannot call that`],
      });
    const call = { name, args, isKill, announced: false };
    open.push(call);
    kernel.on.ownEntered?.(name, args);
    announceOffer(kernel, name, args);

    const word = yield* (this.routines[name] as Routine)(args);
    const result = word === SYSERR || SYSTEM_CALLS[name].result === "int" ? word : word >>> 0;
    kernel.on.ownReturning?.(name, result);
    if (result === SYSERR) kernel.refuse(`your ${name} refused`);
    else if (!call.announced) announceResult(kernel, name, args, result);
    open.pop();
    kernel.on.ownReturned?.(name, result);
    return result;
  }

  /** Makes a call for the kernel, which on Xinu has interrupts off around it. */
  *callFromKernel(name: ReplaceableCall, args: readonly number[], isKill = false): Blocking<number> {
    const { cpu } = this.kernel.machine;
    const mask = cpu.interruptsEnabled;
    cpu.interruptsEnabled = false;
    const result = yield* this.call(name, args, isKill);
    cpu.interruptsEnabled = mask;
    return result;
  }

  /** Has the program's freemem free a stack. As on Xinu, a process that ends itself is running on that stack. */
  *freeStackOf(pid: Pid): Blocking<void> {
    const { kernel } = this;
    const { ram, machine } = kernel;
    kernel.on.ending?.(pid);
    const top = ram.u32(proctab.at(pid) + procent.prstkbase);
    const length = ram.u32(proctab.at(pid) + procent.prstklen);
    const bottom = stackBottom(top, length);
    // It may be ending because its stack pointer went wild.
    const esp = machine.cpu.registers[ESP] >>> 0;
    if (pid === getpid(kernel) && (esp < bottom || esp > top)) machine.cpu.registers[ESP] = top;
    yield* this.callFromKernel("freemem", [bottom, roundmb(length)], true);
  }

  /** Another process may be given the memory before the call that frees it has returned. */
  private announceFrees(pid: Pid): void {
    for (const call of this.open[pid] ?? []) {
      if (call.announced || !isFree(call.name)) continue;
      call.announced = true;
      announceResult(this.kernel, call.name, call.args, 0);
    }
  }

  /** A process's calls end with it. But if freemem kills its caller, freeing that one's stack would too. */
  private abandon(pid: Pid): void {
    const { kernel } = this;
    if (pid === getpid(kernel) && this.open[pid]?.some((call) => call.isKill))
      halt(kernel, "panic", {
        kind: "panic",
        message: "the process ended inside your freemem, which kill had called to free a stack",
      });
    this.open[pid] = undefined;
  }
}
