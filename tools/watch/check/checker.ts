import type { Fault } from "../../../kernel/core/events.ts";
import { NEAR_SYSERR } from "../../../kernel/paging/diagnostics.ts";
import { PLAIN } from "../../../machine/shadow/rules.ts";
import type { Findings, Observation, RelatedSite } from "../../findings/findings.ts";
import type { Allocation } from "../../state/dump.ts";
import type { LiveTarget } from "../../state/target.ts";
import { Accesses } from "./accesses.ts";
import type { Block } from "./block.ts";
import { checkFrees } from "./frees.ts";
import { highZoneCause } from "./high-zone.ts";
import { allocations, holders, leaks } from "./holdings.ts";
import { Ledger } from "./ledger.ts";
import { ListWalks } from "./list-walks.ts";
import { asUseAfterFree } from "./malloc.ts";
import { OpenCalls } from "./own-code/open-calls.ts";
import { hasOwnCode, OwnCodeChecker } from "./own-code/own-code-checker.ts";
import { WithheldEvents } from "./own-code/withheld-events.ts";
import { Reports } from "./reports.ts";
import { ShadowChecks } from "./shadow-checks.ts";
import { Stacks } from "./stacks.ts";
import { StrayAccesses } from "./stray-accesses.ts";
import { Structures } from "./structures.ts";
import { Unmappings } from "./unmappings.ts";
import { checkJumps } from "./wild-jumps.ts";

/** The memory checker. It only listens, so a run is the same with it and without. Attach it before boot. */
export class Checker {
  readonly ledger: Ledger;
  readonly stacks: Stacks;
  private readonly reports: Reports;
  private readonly strays: StrayAccesses;
  private readonly structures: Structures;
  private readonly unmappings: Unmappings;
  private readonly own: OwnCodeChecker | undefined;
  private shadows: ShadowChecks | undefined;

  constructor(
    private readonly target: LiveTarget,
    findings: Findings,
  ) {
    const { code, machine } = target;
    const reports = new Reports(target, findings);
    const calls = hasOwnCode(target) ? new OpenCalls(target) : undefined;
    const withheld = new WithheldEvents(target);
    const events = calls ? withheld : target;
    const ledger = new Ledger(target, calls ?? target);
    const walks = new ListWalks(target, ledger);
    const structures = new Structures(target, reports, ledger);
    checkFrees(target, events, reports, ledger, walks, (address, reached): Block | undefined =>
      this.shadows?.blocks.originOf(this.shadows.calls.argumentFor(address, true), reached),
    );
    // Listeners are called in order. Those above see the ledger as it was before an event, and those below as after.
    ledger.follow(events);
    const own = calls && new OwnCodeChecker(target, reports, ledger, calls, withheld.heap);
    const stacks = new Stacks(target, reports, ledger);
    const strays = new StrayAccesses(target);
    const accesses = new Accesses(target, reports, { ledger, walks, strays, stacks, structures, own });
    target.listen({
      accessing: (from, offset, length, how): void => {
        const pointer = this.shadows?.calls.argumentFor(from, how === "write bytes") ?? PLAIN;
        const isWrong = accesses.checkForKernel(from, offset, length, how, pointer);
        if (how === "read text" && !isWrong) this.shadows?.calls.checkText(from + offset, length);
      },
    });
    if (code) {
      machine.addMonitor((shadow) => {
        this.shadows = new ShadowChecks(target, code, shadow, ledger, reports, accesses, own?.trust);
        return this.shadows;
      });
      checkJumps(target, code, ledger, stacks, reports);
    }
    this.ledger = ledger;
    this.stacks = stacks;
    this.own = own;
    this.reports = reports;
    this.strays = strays;
    this.structures = structures;
    this.unmappings = new Unmappings(target);
  }

  /** A fault that the kernel found, with what the checker can add. Nothing, if it follows from one that has been reported. */
  explain(fault: Fault): Observation | undefined {
    const { reports, stacks, structures } = this;
    const isOldDamage = fault.kind === "corrupt-list" && structures.reportedInThisCall;
    if (isOldDamage || stacks.isOverflow(fault) || (reports.isDerailed && fault.pid === undefined))
      return undefined;
    const freed =
      fault.address === undefined ? undefined : asUseAfterFree(fault, this.ledger.blockAt(fault.address));
    return freed ?? reports.explained({ ...fault, related: this.causesOf(fault) });
  }

  /** For the checks of a booted kernel's paging. */
  add(observation: Observation): void {
    this.reports.add(observation);
  }

  /** Who holds the buffers of each pool that a process waits for. */
  holders(): RelatedSite[] {
    return holders(this.target, this.ledger);
  }

  /** A leak cannot be told if a process was carried off before it could free, or once an allocator has ruined the heap. */
  leaks(): Observation[] {
    return this.reports.anyDerailed || this.own?.hasRuinedHeap ? [] : leaks(this.target, this.ledger);
  }

  /** The blocks in use, for a dump. */
  allocations(): Allocation[] {
    return allocations(this.target, this.ledger);
  }

  private causesOf({ kind, address = 0 }: Fault): RelatedSite[] {
    if (kind !== "invalid-address") return [];
    if (address >= NEAR_SYSERR) return this.strays.failedCall();
    return [...this.unmappings.causeOf(address), ...highZoneCause(this.ledger.sharedBlockAt(address))];
  }
}
