import type { Listeners } from "../../kernel/core/events.ts";
import { observe } from "../../kernel/core/events.ts";
import { REPLACEABLE_CALLS } from "../../kernel/include/abi.ts";
import { NULLPROC } from "../../kernel/include/constants.ts";
import { WORD } from "../../kernel/include/layouts.ts";
import type { Pid } from "../../kernel/include/types.ts";
import type { Cpu } from "../../machine/cpu/cpu.ts";
import { EAX, EBP, EBX, ECX, EDI, EDX, ESI, ESP } from "../../machine/cpu/registers.ts";
import type { Machine } from "../../machine/machine.ts";
import { CR0_PAGING } from "../../machine/mmu.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import { UNMAPPED } from "../../machine/page-table.ts";
import type { Taken } from "../../machine/pc/cpu/gates.ts";
import type { Pc } from "../../machine/pc/pc.ts";
import type { PhysicalAddress } from "../../machine/ram.ts";
import { PAGE_SIZE, type Ram } from "../../machine/ram.ts";
import type { TableFormat } from "../../machine/table-format.ts";
import type { SourceFrame } from "../binary/symbols/source-frame.ts";
import type { Place } from "../findings/finding.ts";
import type { Site } from "../findings/site.ts";
import { MOST_FRAMES } from "../findings/site.ts";
import type { Bounds } from "../state/free-list.ts";
import type { Layout } from "../state/layout.ts";
import { Locator } from "../state/locator.ts";
import { SpareCpu } from "../state/spare-cpu.ts";
import { lengthOf, rowOf, scalarOf } from "../state/tables.ts";
import type { Code, FrameMapping, LiveTarget } from "../state/target.ts";
import { Calls } from "./calls.ts";
import { KernelEvents } from "./events.ts";
import type { KernelFile } from "./kernel-file.ts";
import { functionNamed } from "./kernel-file.ts";
import { BootedMemoryUses } from "./memory-uses.ts";
import type { PagingWatch } from "./paging/paging-watch.ts";
import type { Rehearsal } from "./rehearsal.ts";
import { FOLLOWED_NAMES, signatureOf, todaysName } from "./signatures.ts";
import { KernelTracer } from "./tracer.ts";

/** Offsets in the registers that `ctxsw` saves with `pushal`, which has EDI first. */
const savedRegister = (index: number): number => WORD * (EDI - index);

/** A student's own kernel, as tools see it. */
export class BootedKernel implements LiveTarget {
  readonly isWholeKernel = true;
  readonly machine: Machine;
  readonly ram: Ram;
  readonly code: Code;
  readonly layout: Layout;
  readonly memory: BootedMemoryUses;
  readonly frames = undefined;
  readonly on: Listeners = {};
  readonly tracer: KernelTracer;
  readonly calls: Calls;
  readonly events: KernelEvents;
  /** Called when the kernel first allocates. */
  onHeap: (() => void) | undefined;
  /** Missing if nothing needs the events of paging. */
  paging: PagingWatch | undefined;
  private readonly locator: Locator;
  private readonly allocators: ReadonlySet<string>;
  private readonly processes: number;
  private spare: SpareCpu | undefined;

  constructor(
    readonly pc: Pc,
    { code }: KernelFile,
    { layout, heap }: Rehearsal,
    readonly settings: LiveTarget["settings"],
  ) {
    this.machine = pc.machine;
    this.ram = pc.ram;
    this.code = code;
    this.layout = layout;
    this.processes = lengthOf(layout, "proctab");
    this.allocators = allocatorsOf(code, layout, heap);
    this.calls = new Calls(this, code);
    this.tracer = new KernelTracer(this, code, pc.system.gates, this.calls);
    this.events = new KernelEvents(this, this.calls, this.on);
    this.memory = new BootedMemoryUses(this, heap, () => this.events.hasHeap || this.allocators.size === 0);
    this.locator = new Locator(this, this.tracer);
  }

  get tableFormat(): TableFormat {
    return this.machine.mmu.format;
  }

  get cr3(): PhysicalAddress | undefined {
    const { cr0, cr3 } = this.machine.mmu;
    return cr0 & CR0_PAGING ? cr3 : undefined;
  }

  get milliseconds(): number {
    return this.pc.clock.milliseconds;
  }

  get currentPid(): Pid {
    return this.events.running ?? this.scheduledPid;
  }

  /** What `currpid` says, unless that is no process. */
  get scheduledPid(): Pid {
    const pid = scalarOf(this, "currpid") ?? NULLPROC;
    return pid >= 0 && pid < this.processes ? pid : NULLPROC;
  }

  listen(listeners: Listeners): void {
    observe(this.on, listeners);
  }

  site(pid?: Pid, mostFrames?: number): Site {
    return this.locator.site(pid, mostFrames);
  }

  place(site: Site): Place {
    return this.locator.place(site);
  }

  /** Where the code was that an interrupt stopped. */
  siteOf(taken: Taken): Site {
    const trace: VirtualAddress[] = [];
    this.tracer.traceFrom(taken, trace, MOST_FRAMES);
    return { ...this.site(undefined, 1), trace };
  }

  backtrace(pid: Pid): readonly SourceFrame[] {
    return this.place(this.site(pid)).backtrace;
  }

  signatureOf(call: string): ReturnType<typeof signatureOf> {
    return signatureOf(call);
  }

  replaces(name: string): boolean {
    return this.allocators.has(name);
  }

  /** A process that is not running is shown as it will be when `ctxsw` returns to it. */
  cpuOf(pid: Pid): Cpu {
    if (pid === this.currentPid) return this.machine.cpu;
    this.spare ??= new SpareCpu();
    const { cpu } = this.spare;
    const word = (address: VirtualAddress): number => this.wordAt(pid, address) ?? 0;
    const saved = rowOf(this, "proctab", pid).unsigned("prstkptr");
    const frame = word(saved + savedRegister(EBP));
    for (const index of cpu.registers.keys()) cpu.registers[index] = word(saved + savedRegister(index));
    cpu.registers[ESP] = frame + 2 * WORD;
    cpu.registers[EBP] = word(frame);
    cpu.eip = word(frame + WORD);
    cpu.eflags = word(saved + savedRegister(EAX) + WORD);
    return cpu;
  }

  /** Only the registers that `ctxsw` restores from their own words can be changed. */
  saveCpu(pid: Pid, cpu: Cpu): void {
    if (cpu !== this.spare?.cpu) return;
    const saved = rowOf(this, "proctab", pid).unsigned("prstkptr");
    for (const index of [EAX, ECX, EDX, EBX, ESI, EDI])
      this.planWrite(
        pid,
        saved + savedRegister(index),
        new Uint8Array(cpu.registers.slice(index, index + 1).buffer),
      )?.();
  }

  pageAt(pid: Pid, page: VirtualAddress): Uint8Array | undefined {
    const physical = this.physical(pid, page);
    return physical === UNMAPPED ? undefined : this.ram.read(physical, PAGE_SIZE);
  }

  wordAt(pid: Pid, address: VirtualAddress): number | undefined {
    const physical = this.physical(pid, address);
    return this.ram.contains(physical, WORD) ? this.ram.u32(physical) : undefined;
  }

  /** Each character stands for one byte. */
  textAt(address: VirtualAddress, most: number): string {
    let text = "";
    for (let byte = 0; text.length < most; text += String.fromCharCode(byte)) {
      byte = (this.wordAt(this.currentPid, address + text.length) ?? 0) & 0xff;
      if (byte === 0) break;
    }
    return text;
  }

  planWrite(pid: Pid, address: VirtualAddress, bytes: Uint8Array): (() => void) | undefined {
    const physical = this.physical(pid, address);
    return physical === UNMAPPED ? undefined : (): void => this.ram.write(physical, bytes);
  }

  mappingIn(frame: number): FrameMapping | undefined {
    return this.paging?.mappingIn(frame);
  }

  bitsOf(): undefined {
    return undefined;
  }

  /** Which tables a process that is not running has is the kernel's own affair, so only what all share is seen for it. */
  private physical(pid: Pid, address: VirtualAddress): PhysicalAddress {
    const isHidden =
      address >= this.memory.privateStart &&
      pid !== this.currentPid &&
      pid !== NULLPROC &&
      this.cr3 !== undefined;
    return isHidden ? UNMAPPED : this.machine.mmu.peek(address, false);
  }
}

/** The calls for memory that can be followed: the kernel must have the function, and the table that it works on. */
function allocatorsOf(code: Code, { variables }: Layout, heap: readonly Bounds[]): Set<string> {
  const names =
    heap.length > 0
      ? FOLLOWED_NAMES.filter((name) => functionNamed(code, name) !== undefined).map(todaysName)
      : [];
  const hasPools = variables.buftab && variables.nbpools && variables.semtab && names.includes("mkbufpool");
  return new Set(
    REPLACEABLE_CALLS.filter((name) => names.includes(name) && (hasPools || !name.includes("buf"))),
  );
}
