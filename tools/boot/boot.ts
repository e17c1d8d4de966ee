// A student's own kernel on a whole PC, with the observers that report on it.

import { outputLimit } from "../../kernel/console/print.ts";
import type { Outcome } from "../../kernel/core/halt.ts";
import { CHECKPOINT_STEPS, stepLimit } from "../../kernel/core/step-limit.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import { UNMAPPED } from "../../machine/page-table.ts";
import { PAGE_FAULT } from "../../machine/pc/cpu/faults.ts";
import type { Pc } from "../../machine/pc/pc.ts";
import { PcStop } from "../../machine/pc/stop.ts";
import { PAGE_OFFSET, PAGE_SIZE } from "../../machine/ram.ts";
import type { Keys } from "../base/keys.ts";
import type { Observation } from "../findings/findings.ts";
import type { AnyStatistics } from "../run/statistics.ts";
import type { AnyReport, ReferenceListener, RunOptions } from "../run/supervised-run.ts";
import { SupervisedRun } from "../run/supervised-run.ts";
import { FreeListWalk } from "../state/free-list.ts";
import { userProcesses } from "../state/processes.ts";
import { isGoodEnd } from "../watch/watched-run.ts";
import { checksOff, freedImage } from "./coverage.ts";
import { Crashes } from "./crashes.ts";
import type { KernelFile } from "./kernel-file.ts";
import { powerOnWith } from "./kernel-file.ts";
import { PageFaults } from "./paging/page-faults.ts";
import { PagingWatch } from "./paging/paging-watch.ts";
import { isService } from "./processes.ts";
import { Quiet } from "./quiet.ts";
import { rehearse } from "./rehearsal.ts";
import type { BootSettings } from "./settings.ts";
import { BootedKernel } from "./target.ts";
import { Typist } from "./typist.ts";
import { describeWait, isKernelsOwn, verdictOn } from "./verdict.ts";

/** A kernel that has begun to report a crash is stopped after this many steps, if it has not stopped by then. */
const LAST_WORDS_STEPS = 20_000_000;

export interface BootOptions extends RunOptions, BootSettings {
  readonly keys: Keys;
  /** What observers other than the checker will listen to: the events of memory, paging and processes, or every call too. */
  readonly follows?: "memory" | "calls";
}

export class Boot extends SupervisedRun<BootedKernel> {
  private readonly pc: Pc;
  private readonly crashes: Crashes;
  private readonly faults: PageFaults;
  private readonly typist: Typist;
  private readonly quiet: Quiet;
  private nextCheckpoint = 0;
  private lastWordsEnd = Infinity;
  /** What has been printed since the event `printed` was last raised. */
  private line = "";

  constructor(
    private readonly file: KernelFile,
    private readonly limits: BootOptions,
  ) {
    const { timingSeed, maxSteps, maxOutput, output } = limits;
    const rehearsal = rehearse(file, maxSteps);
    const pc = powerOnWith(file, timingSeed, output);
    const target = new BootedKernel(pc, file, rehearsal, { timingSeed, maxSteps, maxOutput });
    super(target, target.on, { ...limits, check: limits.check !== false && file.isPlain });
    this.pc = pc;
    this.crashes = new Crashes(target);
    this.faults = new PageFaults(target, (cause) => this.crash(cause));
    const { gates } = pc.system;
    gates.onTaking = (taken): void => {
      this.crashes.note(taken);
      if (taken.cause.vector === PAGE_FAULT && taken.cause.reason !== "") this.faults.begin(taken);
    };
    gates.onReturn = (taken, eip): void => this.faults.end(taken, eip);
    this.typist = new Typist(target, limits.keys);
    this.quiet = new Quiet(target, () => pc.machine.console.written + this.typist.typed);
    pc.terminal.onOutput = (byte): void => this.print(byte);
    const { checker } = this;
    if (!checker && !limits.follows) return;
    target.events.follow(limits.follows === "calls");
    const report = (observation: Observation): void => checker?.add(observation);
    if (file.isPlain)
      target.paging = new PagingWatch(target, this.faults, checker && { ledger: checker.ledger, report });
    if (!checker) return;
    target.onHeap = (): void => {
      target.memory.noteBootStack();
      if (rehearsal.imageFreedAt !== undefined) this.findings.add(freedImage(target, rehearsal.imageFreedAt));
    };
  }

  /** Runs to the end. */
  finish(): AnyReport {
    const outcome = this.untilHalt(() => this.runMachine()) as Outcome;
    const { target } = this;
    if (isGoodEnd(outcome)) target.paging?.finish();
    const own = userProcesses(target).filter((pid) => !isService(target, pid));
    if (own.length === 0 && isGoodEnd(outcome))
      this.addLeaks(this.checker?.leaks().filter(({ site }) => site && !isKernelsOwn(target, site)) ?? []);
    const waiting = outcome === "idle" && {
      waiting: userProcesses(target).map((pid) => describeWait(target, pid)),
    };
    return { outcome, findings: this.findings.all, ...waiting, stats: this.stats };
  }

  /** Paged memory is whatever does not lie at its own address. The accesses of a fault's handler are left out. */
  watchReferences(listener: ReferenceListener): void {
    const { mmu } = this.pc.machine;
    const isPaged = (address: VirtualAddress): boolean =>
      ![address, UNMAPPED].includes(mmu.peek(address, false));
    mmu.addWatcher({
      watches: isPaged,
      access: (address, size, write): void => {
        if (this.faults.isOpen) return;
        const nextPage = ((address | PAGE_OFFSET) >>> 0) + 1;
        if (isPaged(address)) listener(address, write, 0);
        if (address + size > nextPage && isPaged(nextPage)) listener(nextPage, write, 0);
      },
    });
  }

  private runMachine(): never {
    const { pc, typist, quiet, crashes } = this;
    try {
      for (;;) {
        if (pc.machine.steps >= this.nextCheckpoint) this.checkpoint();
        const isIdle = pc.run(this.nextCheckpoint);
        if (isIdle && crashes.pending && !pc.machine.cpu.interruptsEnabled) this.crash(crashes.pending);
        if (!crashes.pending) typist.attend(isIdle);
        if (isIdle && quiet.hasLasted() && (crashes.pending || !typist.awaitKey())) this.endQuietly();
        if (isIdle) pc.skip();
      }
    } catch (thrown) {
      if (!(thrown instanceof PcStop)) throw thrown;
      if (thrown.cause === "triple-fault") this.crash(crashes.tripleFault());
      if (thrown.cause === "unsupported")
        this.crash({
          kind: "unsupported",
          message: `the kernel needs ${thrown.what}, which this machine does not have`,
        });
      return crashes.pending ? this.crash(crashes.pending) : this.halt("completed");
    }
  }

  private checkpoint(): void {
    const { machine } = this.pc;
    const { maxSteps } = this.limits;
    const { pending } = this.crashes;
    const left = maxSteps === 0 ? Infinity : maxSteps - machine.steps;
    this.lastWordsEnd = pending ? Math.min(this.lastWordsEnd, machine.steps + LAST_WORDS_STEPS) : Infinity;
    if (pending && (machine.steps >= this.lastWordsEnd || left <= 0)) this.crash(pending);
    if (left <= 0) this.halt("limit", stepLimit(maxSteps));
    this.nextCheckpoint = machine.steps + Math.min(CHECKPOINT_STEPS, left);
    machine.console.flush();
    this.target.on.working?.();
  }

  private print(byte: number): void {
    const { maxOutput } = this.limits;
    if (maxOutput !== 0 && this.pc.machine.console.written > maxOutput)
      this.halt("limit", outputLimit(maxOutput));
    const { printed } = this.target.on;
    if (printed) this.line += String.fromCharCode(byte);
    if (byte !== 0x0a && this.line.length < PAGE_SIZE) return;
    printed?.(this.line);
    this.line = "";
  }

  private crash(cause: Observation): never {
    this.halt("panic", cause);
  }

  private endQuietly(): never {
    const { target, crashes, typist } = this;
    if (crashes.pending) this.crash(crashes.pending);
    const { outcome, cause, stuck = [] } = verdictOn(target, typist.isPolled);
    if (stuck.length > 0) this.addDeadlock(stuck);
    this.halt(outcome, cause);
  }

  private get stats(): AnyStatistics {
    const { target, crashes, checker } = this;
    const { steps, mmu } = target.machine;
    let freeBytes = 0;
    if (target.layout.variables.memlist)
      for (const walk = new FreeListWalk(target); walk.advance() && !walk.isOutOfOrder && !walk.runsOffHeap; )
        freeBytes += walk.length;
    return {
      steps,
      milliseconds: target.milliseconds,
      interrupts: crashes.interrupts,
      faults: this.faults.count,
      ...target.paging?.stats,
      tlbHits: mmu.tlb.hits,
      tlbMisses: mmu.tlb.misses,
      tlbFlushes: mmu.tlb.flushes,
      freeBytes,
      stacks: checker?.stacks.peaks ?? [],
      checksOff: this.limits.check === false ? [] : checksOff(this.file, target),
    };
  }
}
