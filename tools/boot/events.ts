// Turns the calls of a booted kernel's functions into the events that our own kernel raises for itself.

import type { Argument, Parameter } from "../../kernel/calls/system-call.ts";
import { narrow } from "../../kernel/calls/system-call.ts";
import type { Listeners } from "../../kernel/core/events.ts";
import type { ReplaceableCall } from "../../kernel/include/abi.ts";
import { NULL, NULLPROC, OK, SYSERR } from "../../kernel/include/constants.ts";
import { WORD } from "../../kernel/include/layouts.ts";
import type { Address, Pid } from "../../kernel/include/types.ts";
import { roundmb } from "../../kernel/memory/free-list.ts";
import { stackBottom } from "../../kernel/memory/getstk.ts";
import { announceOffer, isFree } from "../../kernel/own-code/announce.ts";
import { ESP } from "../../machine/cpu/registers.ts";
import { PAGE_SIZE } from "../../machine/ram.ts";
import { measureNewPool } from "../state/pools.ts";
import { readProcess, stateOf } from "../state/processes.ts";
import { hasRow, rowOf } from "../state/tables.ts";
import type { Call, Calls } from "./calls.ts";
import { functionNamed } from "./kernel-file.ts";
import type { Signature } from "./signatures.ts";
import { FOLLOWED_NAMES, signatureOf, todaysName } from "./signatures.ts";
import type { BootedKernel } from "./target.ts";

const CREATORS = ["create", "vcreate"];
const LONGEST_STRING = 256;
const MOST_WORDS = 16;

/** One of the kernel's functions that is followed. */
interface Followed extends Signature {
  /** Its name in today's Xinu. */
  readonly name: string;
  /** Whether it is one of the calls for memory. */
  readonly isAllocator: boolean;
}

export class KernelEvents {
  /** The process that the CPU is running. `currpid` changes a little before that does. */
  running: Pid | undefined;
  /** Whether the kernel has begun to allocate, and so has set up its heap. */
  hasHeap = false;
  private readonly live = new Set<Pid>();
  /** By pid, the process that it is killing, if it is. */
  private readonly victims: (Pid | undefined)[] = [];
  private listsCalls = false;

  constructor(
    private readonly target: BootedKernel,
    private readonly calls: Calls,
    readonly on: Listeners,
  ) {}

  /** With `all`, every system call is followed, and not only those that concern memory and processes. */
  follow(all: boolean): void {
    const { target, calls } = this;
    const hasProcesses = target.layout.variables.proctab !== undefined;
    this.listsCalls ||= all;
    for (const name of FOLLOWED_NAMES) {
      const isOfProcesses = hasProcesses && (CREATORS.includes(name) || name === "kill");
      const followed = {
        ...signatureOf(name),
        name: todaysName(name),
        isAllocator: target.replaces(todaysName(name)),
      };
      if (all || isOfProcesses || followed.isAllocator)
        calls.follow(name, (call) => this.entered(call, followed));
    }
    const ctxsw = functionNamed(target.code, "ctxsw");
    if (ctxsw === undefined || !hasProcesses || this.running !== undefined) return;
    this.running = NULLPROC;
    target.machine.cpu.addProbe(ctxsw, () => this.switching());
    for (const address of target.tracer.rules.returnsOf(ctxsw))
      target.machine.cpu.addProbe(address, () => this.switched());
  }

  private entered(call: Call, followed: Followed): void {
    const { target, calls, on } = this;
    const { name, parameters, isAllocator } = followed;
    const args = parameters.map((kind, index) => narrow(kind, calls.argument(call, index)));
    const listedAs = this.isListed(isAllocator) ? (isAllocator ? name : call.name) : undefined;
    if (CREATORS.includes(name)) this.noteProcess(NULLPROC);
    if (name === "kill") this.victims[target.currentPid] = args[0];
    if (isAllocator && !this.hasHeap) this.startHeap();
    if (listedAs) on.called?.(listedAs, this.listsCalls ? this.shown(call, parameters, args) : args);
    if (name === "freemem") this.noticeEnding(args[0] + args[1]);
    const endAllocator = isAllocator ? this.enterAllocator(call, name as ReplaceableCall, args) : undefined;

    // V8 would make a function that is assigned straight to a property in its old generation, which is slow to collect.
    const onReturn = (word: number): void => {
      // nbgetbuf returns NULL if the pool is empty.
      const hasFailed = word === SYSERR || (word === NULL && call.name === "nbgetbuf");
      const result = hasFailed ? SYSERR : followed.result === "int" ? word : word >>> 0;
      endAllocator?.(result);
      if (!hasFailed && CREATORS.includes(name)) this.noteProcess(result);
      if (name === "kill") this.noteEnded(args[0]);
      if (listedAs) on.returned?.(listedAs, result);
    };
    call.onReturn = onReturn;
  }

  /** Returns what to do with the call's result. */
  private enterAllocator(
    call: Call,
    name: ReplaceableCall,
    args: readonly number[],
  ): (result: number) => void {
    const { on } = this;
    for (let index = 0; index < args.length; index++) on.argumentRead?.(name, index);
    on.ownEntered?.(name, args);
    announceOffer(this, name, args);
    let isAnnounced = false;
    const announce = (result: number): void => {
      if (!isAnnounced) this.announce(name, args, result);
      isAnnounced = true;
    };
    // Another process may be given the memory before the call that frees it has returned.
    call.onSwitch = isFree(name) ? (): void => announce(OK) : undefined;
    return (result): void => {
      on.ownReturning?.(name, result);
      if (result === SYSERR) on.refused?.("the kernel refused");
      else announce(result);
      on.ownReturned?.(name, result);
    };
  }

  /** The kernel's calls of its own functions do not count. But the checker must hear of those for memory wherever it can. */
  private isListed(isAllocator: boolean): boolean {
    const { target } = this;
    const { nested } = this.calls;
    if (isAllocator) return nested.length === 1 || nested[0].name.endsWith("printf");
    if (nested.length > 1 || !this.listsCalls) return false;
    const top = hasRow(target.layout, "proctab", target.currentPid)
      ? readProcess(target, target.currentPid).stackBase
      : 0;
    const esp = target.machine.cpu.registers[ESP] >>> 0;
    return !target.tracer.interruptAbove(esp, target.currentPid === NULLPROC ? PAGE_SIZE : top - esp);
  }

  private shown(call: Call, parameters: readonly Parameter[], args: readonly number[]): Argument[] {
    return parameters.map((kind, index): Argument => {
      if (kind === "string" || kind === "name") return this.target.textAt(args[index], LONGEST_STRING);
      if (kind === "...") return {} as Argument;
      if (kind !== "words") return args[index];
      return Array.from({ length: Math.min(args[index], MOST_WORDS) }, (_, word) =>
        this.calls.argument(call, index + 1 + word),
      );
    });
  }

  private startHeap(): void {
    this.hasHeap = true;
    this.target.machine.mmu.shortcuts.forgetAll();
    this.target.onHeap?.();
  }

  /** A result that could not be right is not announced. */
  private announce(name: ReplaceableCall, [first, second]: readonly number[], result: number): void {
    const { target, on } = this;
    if (name === "getbuf") on.bufferTaken?.(first, result);
    else if (name === "freebuf") on.bufferReturned?.(first);
    else if (name === "mkbufpool") {
      const pool = hasRow(target.layout, "buftab", result) && measureNewPool(target, result, first, second);
      if (pool) on.pooled?.(result, pool.first, first, second, pool.stride);
    } else if (name === "freemem") {
      if (this.isInHeap(first, 1)) on.freed?.(name, first, second);
    } else {
      const block = name === "getstk" ? stackBottom(result, first) : result;
      if (this.isInHeap(block, first)) on.allocated?.(name, block, first);
    }
  }

  private isInHeap(block: Address, nbytes: number): boolean {
    const { start, end } = this.target.memory.mainHeap;
    return roundmb(nbytes) > 0 && block >= start && block + roundmb(nbytes) <= end;
  }

  private noteProcess(pid: Pid): void {
    if (this.live.has(pid) || !hasRow(this.target.layout, "proctab", pid)) return;
    if (pid !== this.running) this.calls.forget(pid);
    this.live.add(pid);
    this.on.created?.(pid);
  }

  /** A process ends as `kill` frees the block that reaches the top of its stack. */
  private noticeEnding(blockEnd: Address): void {
    const isInKill = this.calls.nested.some(({ name }) => name === "kill");
    const pid = (isInKill && this.victims[this.target.currentPid]) || NULLPROC;
    if (
      pid === NULLPROC ||
      !this.live.has(pid) ||
      readProcess(this.target, pid).stackBase + WORD !== blockEnd
    )
      return;
    this.live.delete(pid);
    this.on.ending?.(pid);
  }

  /** For a process that may have ended although its stack was not freed. */
  private noteEnded(pid: Pid): void {
    if (this.live.has(pid) && stateOf(this.target, pid) === "PR_FREE" && this.live.delete(pid))
      this.on.ending?.(pid);
  }

  private switching(): void {
    const { target, on } = this;
    const from = target.currentPid;
    for (const call of this.calls.nested) call.onSwitch?.();
    const state = stateOf(target, from);
    if (state === "PR_FREE") this.noteEnded(from);
    if (state === "PR_WAIT") on.blocked?.(rowOf(target, "proctab", from).signed("prsem"));
    on.switching?.(from);
  }

  private switched(): void {
    const [from, to] = [this.target.currentPid, this.target.scheduledPid];
    this.noteProcess(to);
    this.running = to;
    this.on.switched?.(from, to);
  }
}
