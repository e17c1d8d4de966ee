import { type Fault, observe } from "../../kernel/events.ts";
import { prcount } from "../../kernel/globals.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { NEAR_SYSERR } from "../../kernel/paging/pfhandler.ts";
import type { Locator } from "../live/locator.ts";
import { userProcesses } from "../live/processes.ts";
import { awaitedPool } from "../live/waits.ts";
import type { Findings, Observation, RelatedSite } from "../report/findings.ts";
import type { Code } from "../run/program.ts";
import { AccessChecker } from "./access-checker.ts";
import { checkFrees } from "./frees.ts";
import { highZoneCause } from "./high-zone.ts";
import { holders, leaks } from "./holdings.ts";
import { Ledger } from "./ledger.ts";
import { ListWalks } from "./list-walks.ts";
import { OpenCalls } from "./own-code/open-calls.ts";
import { OwnCodeChecker } from "./own-code/own-code-checker.ts";
import { Remappings } from "./remappings.ts";
import { Stacks } from "./stacks.ts";
import { StrayAccesses } from "./stray-accesses.ts";
import { Structures } from "./structures.ts";

/** The memory checker. It only listens, so a run is the same with it and without. Attach it before boot. */
export class Checker {
  readonly ledger: Ledger;
  readonly stacks: Stacks;
  private readonly strays: StrayAccesses;
  private readonly structures: Structures;
  private readonly remappings: Remappings;

  constructor(
    private readonly kernel: Kernel,
    code: Code | undefined,
    private readonly locator: Locator,
    findings: Findings,
  ) {
    // Listeners are called in order, and this one needs the ledger as it was before the buffer was taken.
    if (!kernel.own?.replaces("getbuf"))
      observe(kernel.on, { bufferTaken: (poolid, address): void => structures.checkBuffer(poolid, address) });
    const calls = new OpenCalls(kernel, locator);
    const ledger = new Ledger(kernel, kernel.own ? calls : locator);
    const own = kernel.own && new OwnCodeChecker(kernel, code, findings, ledger, calls);
    const structures = new Structures(kernel, findings, locator, ledger);
    const walks = new ListWalks(kernel, ledger, code);
    const stacks = new Stacks(kernel, findings, ledger);
    const strays = new StrayAccesses(kernel, locator, code);
    const remappings = new Remappings(kernel, locator);
    new AccessChecker(kernel, code, { findings, ledger, walks, strays, stacks, structures, remappings, own });
    checkFrees(kernel, findings, ledger, walks);
    this.ledger = ledger;
    this.stacks = stacks;
    this.strays = strays;
    this.structures = structures;
    this.remappings = remappings;
  }

  /** What the checker can add to a fault that the kernel found. */
  causesOf({ kind, address = 0 }: Fault): RelatedSite[] {
    if (kind !== "invalid-address") return [];
    if (address >= NEAR_SYSERR) return this.strays.failedCall();
    return [...this.remappings.unmapping(address), ...highZoneCause(this.ledger.sharedBlockAt(address))];
  }

  /** Whether the kernel has met a stack overflow that has been reported, or damage seen as the same call began. */
  hasJustReported(fault: Fault): boolean {
    return (
      this.stacks.isOverflow(fault) || (fault.kind === "corrupt-list" && this.structures.reportedInThisCall)
    );
  }

  /** Who holds the buffers of each pool that a process waits for. */
  holders(): RelatedSite[] {
    const { kernel, ledger, locator } = this;
    const pools = new Set(userProcesses(kernel.ram).flatMap((pid) => awaitedPool(kernel.ram, pid) ?? []));
    return [...pools].flatMap((pool) => holders(kernel, ledger, locator, pool));
  }

  /** Nothing has leaked while a process that could free it remains. */
  leaks(): Observation[] {
    return this.kernel.ram.i32(prcount) > 1 ? [] : leaks(this.ledger, this.locator);
  }
}
