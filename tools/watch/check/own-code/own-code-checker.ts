import { REPLACEABLE_CALLS } from "../../../../kernel/include/abi.ts";
import { SYSERR } from "../../../../kernel/include/constants.ts";
import { isFree } from "../../../../kernel/own-code/announce.ts";
import type { RelatedSite } from "../../../findings/findings.ts";
import { heapOf } from "../../../state/free-list.ts";
import { isWithin } from "../../../state/tables.ts";
import type { LiveTarget } from "../../../state/target.ts";
import type { Access } from "../access.ts";
import type { Block } from "../block.ts";
import type { Ledger } from "../ledger.ts";
import type { Reports } from "../reports.ts";
import { isKernelVariable } from "../stray-accesses.ts";
import { AllocatorFiles } from "./allocator-files.ts";
import { Collections } from "./collections.ts";
import { Custody } from "./custody.ts";
import { HeapCalls } from "./heap-calls.ts";
import { isHeapCall, type OpenCall, type OpenCalls } from "./open-calls.ts";
import { PoolCalls } from "./pool-calls.ts";
import { Relay } from "./relay.ts";
import { ReturnSites } from "./return-sites.ts";
import { Trust } from "./trust.ts";
import type { Problem, Verifier } from "./verifier.ts";
import type { HeapEvents } from "./withheld-events.ts";

export function hasOwnCode(target: LiveTarget): boolean {
  return REPLACEABLE_CALLS.some((name) => target.replaces(name));
}

/** Watches the calls that a program has replaced, and reports what each leaves wrong at the line that called it. */
export class OwnCodeChecker {
  readonly trust: Trust;
  private readonly custody: Custody;
  private readonly files: AllocatorFiles;
  private readonly heap: HeapCalls;
  private readonly pools: PoolCalls;
  private readonly returns: ReturnSites | undefined;
  private readonly heapStart: number;
  /** What is wrong with the result of the call that is returning. */
  private badResult: Problem | undefined;
  /** The first thing that the program did which may have damaged the allocator's records. */
  private misuse: RelatedSite | undefined;
  /** Whether memlist has been written outside any call since the last sweep. */
  private isListEdited = false;

  /** `events` has the listeners that were withheld from the target. */
  constructor(
    private readonly target: LiveTarget,
    private readonly reports: Reports,
    private readonly ledger: Ledger,
    private readonly calls: OpenCalls,
    events: HeapEvents,
  ) {
    this.trust = new Trust(target);
    this.custody = new Custody(!target.replaces("getmem"));
    this.files = new AllocatorFiles(target);
    const collections = new Collections(target, ledger, events, this.custody, this.files);
    const heap = new HeapCalls(target, ledger, calls, this.custody, collections);
    this.heap = heap;
    this.pools = new PoolCalls(target, ledger, calls);
    this.heapStart = Math.max(heapOf(target).start, target.memory.mainHeap.start);
    target.listen({
      called: (): void => this.sweep(),
      ownEntered: (name, args): void => {
        const call = calls.open(name, args, this.trust.has(name));
        this.verifierOf(call)?.enter(call);
      },
      ownReturning: (_, result): void => {
        const call = calls.current as OpenCall;
        const judge = call.isTrusted ? (isHeapCall(call) ? heap : this.pools) : this.verifierOf(call);
        this.badResult = judge?.judgeResult(call, result);
      },
      ownReturned: (_, result): void => this.finish(calls.current as OpenCall, result),
      switching: (): void => {
        if (calls.heapCall) heap.suspend(calls.heapCall);
      },
      switched: (): void => {
        for (const call of calls.nested) this.verifierOf(call)?.resume(call);
      },
      ending: (pid): void => {
        calls.abandon(pid);
        this.sweep();
      },
    });
    new Relay(target, ledger, calls, heap, events, (cause): void => {
      this.misuse ??= cause;
    }).follow();
    this.returns = target.code && new ReturnSites(target, target.code, calls);
  }

  get hasRuinedHeap(): boolean {
    return this.heap.isRuined;
  }

  /** Whether an access is the allocator's work on the heap or the kernel's tables, which is judged by its outcome. */
  isListWork(access: Access): boolean {
    const { address, size, write } = access;
    const { target, calls } = this;
    const { cpu } = target.machine;
    const isInHeap = address >= this.heapStart && address + size <= target.memory.mainHeap.end;
    const call = calls.current;
    if (!call) {
      if (isInHeap) return this.files.roleAt(cpu.eip) === "allocator" && !this.isInUse(access);
      if (write && isWithin(target.layout, "memlist", address))
        this.isListEdited ||= this.files.roleAt(cpu.eip) !== "program";
      return false;
    }
    if (!isInHeap && !isKernelVariable(target.layout, address)) return false;
    if (write && !call.isTrusted) {
      const writer = calls.heapCall ?? call;
      writer.writes.add(access);
      writer.isExposed ||= cpu.interruptsEnabled;
    }
    return true;
  }

  /** Whether the program is looking at the allocator's headers or reserve on purpose. `origin` is the pointer's block. */
  isHeaderWork(access: Access, origin: Block | undefined): boolean {
    const { address, write } = access;
    const { target, custody } = this;
    const owner = custody.ownerOfHeader(address);
    if (!target.code)
      return owner !== undefined && !write && (!origin || (origin === owner && address < owner.start));
    const isReserved = custody.isReserved(address) && !this.isInUse(access);
    const isShared = this.files.roleAt(target.machine.cpu.eip) === "shared";
    if (!origin) return (owner !== undefined || isReserved) && (isShared || !write);
    return isShared && address < origin.start && (owner === origin || (isReserved && !custody.hasBareBlocks));
  }

  /** Hears of each access that has been reported, since a stray write may damage the allocator's records. */
  noteFault({ address, write }: Access): void {
    const { memory } = this.target;
    if (write && memory.heapAt(address) === memory.mainHeap)
      this.misuse ??= { message: "the cause may be the stray write", site: this.target.site() };
  }

  /** Catches up with the blocks that the allocator's other functions have freed. */
  private sweep(): void {
    if (!this.isListEdited) return;
    this.isListEdited = false;
    this.heap.sweep();
  }

  private isInUse({ address }: Access): boolean {
    const block = this.ledger.blockAt(address);
    return block?.live === true && address >= block.start && address < block.limit;
  }

  private finish(call: OpenCall, result: number): void {
    const damage = this.verifierOf(call)?.verify(call, result);
    const problem = this.badResult ?? damage;
    const { name, site, writes } = call;
    const given = isFree(name) || call.isTrusted ? undefined : this.ledger.blockAt(result);
    if (given) given.isFilled = writes.all.some(({ start, end }) => start < given.end && end > given.start);
    const isPlain =
      call.isTrusted ||
      (!problem &&
        !given?.isFilled &&
        (!isHeapCall(call) || (this.custody.isEmpty && this.heap.freedOnlyItsOwn(call))));
    this.trust.note(name, isPlain);
    this.calls.close();
    // An allocator is right to refuse a block whose header the program has overwritten.
    if (problem && !(this.misuse && result === SYSERR))
      this.reports.add({
        kind: "corrupt-list",
        message: `your ${name} ${problem.message}`,
        address: problem.address,
        site,
        related: this.misuse ? [this.misuse] : blame(call, problem),
        notes: problem.note ? [problem.note] : [],
      });
    if (call.hadInterrupts && !this.target.machine.cpu.interruptsEnabled)
      this.reports.add({
        kind: "interrupts-disabled",
        message: `your ${name} returned ${result === SYSERR ? "SYSERR " : ""}with interrupts still disabled`,
        // A TypeScript function leaves no trace of where it returned.
        site: this.returns?.of(call) ?? site,
        related: [{ message: "they were enabled when it was called", site }],
        notes: ["call restore(mask) before every return, or the clock will never again preempt this process"],
      });
  }

  /** A heap call inside another has no verifier, since the outer call answers for it. */
  private verifierOf(call: OpenCall): Verifier | undefined {
    if (call.isTrusted) return undefined;
    if (!isHeapCall(call)) return this.pools;
    return call === this.calls.heapCall ? this.heap : undefined;
  }
}

function blame({ writes }: OpenCall, { culprit }: Problem): RelatedSite[] {
  const site = culprit && writes.blamedFor(culprit);
  return site ? [{ message: `the last write to ${culprit.name} was`, site }] : [];
}
