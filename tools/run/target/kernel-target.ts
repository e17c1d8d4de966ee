import type { SystemCall } from "../../../kernel/calls/system-call.ts";
import type { Listeners } from "../../../kernel/core/events.ts";
import { observe } from "../../../kernel/core/events.ts";
import { unlessDamaged } from "../../../kernel/core/halt.ts";
import type { Kernel } from "../../../kernel/core/kernel.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { formatOf } from "../../../kernel/paging/page-tables.ts";
import { getpid } from "../../../kernel/process/proctab.ts";
import { CONTEXT_BYTES } from "../../../machine/cpu/context.ts";
import type { Cpu } from "../../../machine/cpu/cpu.ts";
import type { Machine } from "../../../machine/machine.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import type { PhysicalAddress, Ram } from "../../../machine/ram.ts";
import type { TableFormat } from "../../../machine/table-format.ts";
import type { SourceFrame } from "../../binary/symbols/source-frame.ts";
import type { Place } from "../../findings/finding.ts";
import type { Site } from "../../findings/site.ts";
import type { LoadedProgram } from "../../load/program.ts";
import { FrameTable } from "../../state/frames.ts";
import type { Layout } from "../../state/layout.ts";
import { Locator } from "../../state/locator.ts";
import { userProcesses } from "../../state/processes.ts";
import { SpareCpu } from "../../state/spare-cpu.ts";
import type { Code, LiveTarget, MemoryUses } from "../../state/target.ts";
import { ownLayout } from "./layout.ts";
import { KernelMemoryUses } from "./memory-uses.ts";
import { pageBytes, peekWord } from "./peek.ts";
import { planWrite } from "./poke.ts";
import { ProgramTracer } from "./program-tracer.ts";

/** Our own kernel, as tools see it. Make it before boot. */
export class KernelTarget implements LiveTarget {
  readonly isWholeKernel = false;
  readonly machine: Machine;
  readonly ram: Ram;
  readonly code: Code | undefined;
  readonly layout: Layout;
  readonly tableFormat: TableFormat;
  readonly settings: LiveTarget["settings"];
  readonly memory: MemoryUses;
  readonly frames: FrameTable;
  /** The error that ended a TypeScript program, if one did. */
  thrown: Error | undefined;
  private readonly locator: Locator;
  private spare: SpareCpu | undefined;

  constructor(
    private readonly kernel: Kernel,
    { code, positionMap }: LoadedProgram,
  ) {
    const layout = ownLayout(kernel, code);
    this.machine = kernel.machine;
    this.ram = kernel.ram;
    this.code = code;
    this.layout = layout;
    this.tableFormat = formatOf(kernel.config);
    this.settings = { ...kernel.config };
    this.frames = new FrameTable(this, layout.paging);
    this.memory = new KernelMemoryUses(kernel, this);
    const stackOf = (pid: Pid): Error | undefined => kernel.threads[pid]?.where?.();
    this.locator = new Locator(this, code ? new ProgramTracer(this, code) : { positionMap, stackOf });
    this.listen({
      fault: ({ error }): void => {
        this.thrown = error ?? this.thrown;
      },
    });
  }

  get currentPid(): Pid {
    return getpid(this.kernel);
  }

  get milliseconds(): number {
    return this.machine.timer.milliseconds;
  }

  get cr3(): PhysicalAddress {
    return this.machine.mmu.cr3 >>> 0;
  }

  listen(listeners: Listeners): void {
    observe(this.kernel.on, listeners);
  }

  site(pid?: Pid, mostFrames?: number): Site {
    return this.locator.site(pid, mostFrames);
  }

  place(site: Site): Place {
    return this.locator.place(site);
  }

  backtrace(pid: Pid): readonly SourceFrame[] {
    if (!userProcesses(this).includes(pid)) return [];
    const site = this.site(pid);
    // A TypeScript process that has thrown has no stack left but the error's.
    return this.place(this.thrown && pid === this.currentPid ? { ...site, trace: this.thrown } : site)
      .backtrace;
  }

  signatureOf(name: string): SystemCall {
    const call = this.kernel.profile.calls.find((each) => each?.name === name) as SystemCall;
    return this.code ? call : (call.scripted ?? call);
  }

  replaces(name: string): boolean {
    return this.kernel.own?.replaces(name) ?? false;
  }

  cpuOf(pid: Pid): Cpu {
    if (pid === this.currentPid) return this.machine.cpu;
    this.spare ??= new SpareCpu();
    return this.spare.load(this.ram.read(this.kernel.map.ctxtab.at(pid), CONTEXT_BYTES));
  }

  saveCpu(pid: Pid, cpu: Cpu): void {
    if (cpu === this.spare?.cpu) this.ram.write(this.kernel.map.ctxtab.at(pid), this.spare.context);
  }

  pageAt(pid: Pid, page: VirtualAddress): Uint8Array | undefined {
    return pageBytes(this.kernel, pid, page);
  }

  wordAt(pid: Pid, address: VirtualAddress): number | undefined {
    return peekWord(this.kernel, pid, address);
  }

  planWrite(pid: Pid, address: VirtualAddress, bytes: Uint8Array): (() => void) | undefined {
    return planWrite(this.kernel, pid, address, bytes);
  }

  bitsOf(frame: number): number | undefined {
    return unlessDamaged(() => this.kernel.pager.entryOf(this.kernel, frame));
  }
}
