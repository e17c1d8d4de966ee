import { PATCH_BYTES } from "../../../kernel/abi.ts";
import { SYSERR } from "../../../kernel/constants.ts";
import { observe } from "../../../kernel/events.ts";
import { GLOBALS_END, GLOBALS_START, minheap } from "../../../kernel/globals.ts";
import type { Kernel } from "../../../kernel/kernel.ts";
import { replacedIn } from "../../../kernel/own-code/c-routines.ts";
import type { Address } from "../../../kernel/types.ts";
import type { Code } from "../../run/program.ts";
import type { Access } from "../access.ts";
import type { Block } from "../block.ts";
import type { Ledger } from "../ledger.ts";
import type { Reports } from "../reports.ts";
import { HeapCalls } from "./heap-calls.ts";
import { isHeapCall, type OpenCall, type OpenCalls } from "./open-calls.ts";
import { PoolCalls } from "./pool-calls.ts";
import { ReturnSites } from "./return-sites.ts";
import type { Problem, Verifier } from "./verifier.ts";

/** Watches the calls that a program has replaced, and reports what each leaves wrong at the line that called it. */
export class OwnCodeChecker {
  private readonly heap: HeapCalls;
  private readonly pools: PoolCalls;
  private readonly returns: ReturnSites | undefined;
  private readonly heapStart: Address;
  /** Of the call that is returning. */
  private badResult: Problem | undefined;

  constructor(
    private readonly kernel: Kernel,
    private readonly code: Code | undefined,
    private readonly findings: Reports,
    ledger: Ledger,
    private readonly calls: OpenCalls,
  ) {
    const heap = new HeapCalls(kernel, ledger, calls);
    const pools = new PoolCalls(kernel, ledger, calls);
    this.heap = heap;
    this.pools = pools;
    this.heapStart = kernel.ram.u32(minheap);
    const delegate = (through: string, block?: Block): void => {
      for (const call of calls.nested)
        if (isHeapCall(call) && call.name !== through) heap.delegate(call, block);
    };
    observe(kernel.on, {
      ownEntered: (name, args): void => {
        const call = calls.open(name, args);
        this.verifierOf(call).enter(call);
      },
      ownReturning: (_, result): void => {
        const call = calls.current as OpenCall;
        this.badResult = this.verifierOf(call).judgeResult(call, result);
      },
      ownReturned: (_, result): void => this.finish(calls.current as OpenCall, result),
      allocated: (through, address): void => delegate(through, ledger.blockAt(address)),
      freed: (through): void => delegate(through),
      switching: (): void => {
        for (const call of calls.nested) if (isHeapCall(call)) heap.suspend(call);
      },
      switched: (): void => {
        for (const call of calls.nested) this.verifierOf(call).resume(call);
      },
      ending: (pid): void => calls.abandon(pid),
    });
    this.returns = code && new ReturnSites(kernel, code, calls);
  }

  /** Whether an access is a replacement's work on the heap or the kernel's tables, which is judged by its outcome. */
  isListWork({ address, size, write }: Access): boolean {
    const call = this.calls.current;
    const isInHeap = address >= this.heapStart && address + size <= this.kernel.map.heapEnd;
    if (!call || !(isInHeap || (address >= GLOBALS_START && address < GLOBALS_END))) return false;
    if (write) this.calls.noteWrite(call);
    return true;
  }

  /** The other functions in a replacement's file may use the headers that it keeps. `origin` is the pointer's block. */
  isHeaderWork({ address, write }: Access, origin: Block | undefined): boolean {
    const owner = this.heap.ownerOfHeader(address);
    if (!owner || (origin && (origin !== owner || address >= owner.start))) return false;
    const { code, kernel } = this;
    if (!code) return !write;
    const fileAt = (at: Address): string | undefined => code.symbolizer.frames(at)[0].file;
    const file = fileAt(kernel.machine.cpu.eip);
    return replacedIn(kernel.image).some(({ entry }) => fileAt(entry + PATCH_BYTES) === file);
  }

  private finish(call: OpenCall, result: number): void {
    const damage = this.verifierOf(call).verify(call, result);
    const problem = this.badResult ?? damage;
    const { name, site, lastWrite } = call;
    this.calls.close();
    if (problem)
      this.findings.add({
        kind: "corrupt-list",
        message: `your ${name} ${problem.message}`,
        address: problem.address,
        site,
        related: lastWrite ? [{ message: `the last write of your ${name} was`, site: lastWrite }] : [],
        notes: problem.note ? [problem.note] : [],
      });
    if (call.hadInterrupts && !this.kernel.machine.cpu.interruptsEnabled)
      this.findings.add({
        kind: "interrupts-disabled",
        message: `your ${name} returned ${result === SYSERR ? "SYSERR " : ""}with interrupts still disabled`,
        // A TypeScript function leaves no trace of where it returned.
        site: this.returns?.of(call) ?? site,
        related: [{ message: "they were enabled when it was called", site }],
        notes: ["call restore(mask) before every return, or the clock will never again preempt this process"],
      });
  }

  private verifierOf(call: OpenCall): Verifier {
    return isHeapCall(call) ? this.heap : this.pools;
  }
}
