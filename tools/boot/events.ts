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
import { heapOf } from "../state/free-list.ts";
import { measureNewPool } from "../state/pools.ts";
import { readProcess, stateOf } from "../state/processes.ts";
import { hasRow, rowOf } from "../state/tables.ts";
import type { Call, Calls, Follower } from "./calls.ts";
import { functionNamed } from "./kernel-file.ts";
import { FOLLOWED_NAMES, signatureOf, todaysName } from "./signatures.ts";
import type { BootedKernel } from "./target.ts";

const CREATORS = ["create", "vcreate"];
const LONGEST_STRING = 256;
const MOST_WORDS = 16;

/** What is remembered of a call while it runs. */
interface Begun {
  readonly args: readonly number[];
  /** Whether `called` was raised for it. */
  readonly isListed: boolean;
  /** For a call that frees: whether it has been announced as done. */
  isAnnounced: boolean;
}

export class KernelEvents implements Follower {
  /** The process that the CPU is running. `currpid` changes a little before that does. */
  running: Pid | undefined;
  /** Whether the kernel has begun to allocate, and so has set up its heap. */
  hasHeap = false;
  private readonly live = new Set<Pid>();
  private readonly begun = new WeakMap<Call, Begun>();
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
      if (all || isOfProcesses || target.replaces(todaysName(name))) calls.follow(name, this);
    }
    const ctxsw = functionNamed(target.code, "ctxsw");
    if (ctxsw === undefined || !hasProcesses || this.running !== undefined) return;
    this.running = NULLPROC;
    target.pc.system.addProbe(ctxsw, () => this.switching());
    for (const address of target.tracer.rules.returnsOf(ctxsw))
      target.pc.system.addProbe(address, () => this.switched());
  }

  entered(call: Call): void {
    const { target, calls, on } = this;
    const name = todaysName(call.name);
    const { parameters } = signatureOf(name);
    const args = parameters.map((kind, index) => narrow(kind, calls.argument(call, index)));
    const isOwn = target.replaces(name);
    const isListed = this.isListed(isOwn);
    this.begun.set(call, { args, isListed, isAnnounced: false });
    if (CREATORS.includes(name)) this.noteProcess(NULLPROC);
    if (isOwn && !this.hasHeap) this.startHeap();
    if (isListed)
      on.called?.(isOwn ? name : call.name, this.listsCalls ? this.shown(call, parameters, args) : args);
    if (name === "freemem") this.noticeEnding(args[0] + args[1]);
    if (!isOwn) return;
    for (const index of args.keys()) on.argumentRead?.(name, index);
    on.ownEntered?.(name as ReplaceableCall, args);
    announceOffer(this, name as ReplaceableCall, args);
  }

  returned(call: Call, word: number): void {
    const { target, on } = this;
    const name = todaysName(call.name);
    const begun = this.begun.get(call) as Begun;
    const isOwn = target.replaces(name);
    // nbgetbuf returns NULL if the pool is empty.
    const hasFailed = word === SYSERR || (call.name === "nbgetbuf" && word === NULL);
    const result = hasFailed ? SYSERR : signatureOf(name).result === "int" ? word : word >>> 0;
    if (isOwn) {
      on.ownReturning?.(name as ReplaceableCall, result);
      if (hasFailed) on.refused?.("the kernel refused");
      else this.announce(name, begun, result);
      on.ownReturned?.(name as ReplaceableCall, result);
    }
    if (CREATORS.includes(name) && !hasFailed) this.noteProcess(result);
    if (name === "kill") this.noteEnded(begun.args[0]);
    if (begun.isListed) on.returned?.(isOwn ? name : call.name, result);
  }

  /** The kernel's calls of its own functions do not count. But the checker must hear of those for memory wherever it can. */
  private isListed(isOwn: boolean): boolean {
    const { target, calls } = this;
    const outer = calls.nested.slice(0, -1);
    if (isOwn) return outer.every(({ name }) => /printf$/.test(name));
    if (outer.length > 0 || !this.listsCalls) return false;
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
  private announce(name: string, begun: Begun, result: number): void {
    const { target, on } = this;
    const [first, second] = begun.args;
    const isInHeap = (block: Address, nbytes: number): boolean => {
      const { start, end } = heapOf(target);
      return roundmb(nbytes) > 0 && block >= start && block + roundmb(nbytes) <= end;
    };
    if (begun.isAnnounced) return;
    begun.isAnnounced = true;
    if (name === "getbuf") on.bufferTaken?.(first, result);
    if (name === "freebuf") on.bufferReturned?.(first);
    if (name === "freemem" && isInHeap(first, 1)) on.freed?.(name, first, second);
    if (name === "getmem" && isInHeap(result, first)) on.allocated?.(name, result, first);
    if (name === "getstk" && isInHeap(stackBottom(result, first), first))
      on.allocated?.(name, stackBottom(result, first), first);
    if (name !== "mkbufpool" || !hasRow(target.layout, "buftab", result)) return;
    const pool = measureNewPool(target, result, first, second);
    if (pool) on.pooled?.(result, pool.first, first, second, pool.stride);
  }

  private noteProcess(pid: Pid): void {
    if (this.live.has(pid) || !hasRow(this.target.layout, "proctab", pid)) return;
    if (pid !== this.running) this.calls.forget(pid);
    this.live.add(pid);
    this.on.created?.(pid);
  }

  /** A process ends as `kill` frees the block that reaches the top of its stack. */
  private noticeEnding(blockEnd: Address): void {
    const kill = this.calls.nested.findLast(({ name }) => name === "kill");
    const pid = kill ? (this.begun.get(kill) as Begun).args[0] : NULLPROC;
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
    // Another process may be given the memory before the call that frees it has returned.
    for (const call of this.calls.nested)
      if (isFree(call.name as ReplaceableCall) && target.replaces(call.name))
        this.announce(call.name, this.begun.get(call) as Begun, OK);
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
