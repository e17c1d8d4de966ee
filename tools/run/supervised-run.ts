// What a run on our kernel and a run of a student's kernel have in common: findings, the checker, and how they end.

import type { Fault, Listeners } from "../../kernel/core/events.ts";
import type { Outcome } from "../../kernel/core/halt.ts";
import { Halt } from "../../kernel/core/halt.ts";
import type { Pid, PoolId } from "../../kernel/include/types.ts";
import type { ConsoleSink } from "../../machine/console.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { Finding, RelatedPlace } from "../findings/finding.ts";
import type { Observation } from "../findings/findings.ts";
import { Findings } from "../findings/findings.ts";
import type { PoolExtent } from "../state/dump.ts";
import type { LiveTarget } from "../state/target.ts";
import { Checker } from "../watch/check/checker.ts";
import { Endings } from "../watch/endings.ts";
import type { Ending, WatchedRun } from "../watch/watched-run.ts";
import type { AnyStatistics } from "./statistics.ts";

export interface CheckOptions {
  /** Whether to look for memory bugs. It is on unless this is false. */
  readonly check?: boolean;
  /** Ends the run at the first error finding, with the outcome "stopped". */
  readonly stopOnError?: boolean;
  /** Makes a leak an error, and not a warning. */
  readonly errorOnLeak?: boolean;
}

export interface RunOptions extends CheckOptions {
  readonly output: ConsoleSink;
  /** Called as each finding happens, after the output that came before it. */
  readonly finding?: (finding: Finding) => void;
}

export type ReferenceListener = (address: VirtualAddress, write: boolean, ticket: number) => void;

export interface AnyReport extends Ending {
  readonly stats: AnyStatistics;
}

export abstract class SupervisedRun<Watched extends LiveTarget = LiveTarget> implements WatchedRun {
  readonly findings: Findings;
  readonly checker: Checker | undefined;
  readonly pools = new Map<PoolId, PoolExtent>();
  private readonly endings: Endings;
  /** False once the machine is stopping anyway. */
  private stoppable = true;

  /** `on` has the target's listeners. */
  constructor(
    readonly target: Watched,
    private readonly on: Listeners,
    private readonly options: RunOptions,
  ) {
    this.endings = new Endings(target);
    this.findings = new Findings(target, (finding) => this.announce(finding));
    this.checker = options.check === false ? undefined : new Checker(target, this.findings);
    target.listen({
      fault: (fault, fatal): void => this.record(fault, fatal),
      pooled: (id, address, _, buffers): void => {
        this.pools.set(id, { id, address, buffers });
      },
    });
  }

  abstract finish(): AnyReport;

  /** Reports each load and store in paged memory. Those of one instruction that has faulted share a ticket other than 0. */
  abstract watchReferences(listener: ReferenceListener): void;

  stop(): void {
    if (this.stoppable) this.halt("stopped");
  }

  /** For an observer of `working`: ends the run with a finding that says where each process is. */
  interrupt(): never {
    const steps = this.target.machine.steps.toLocaleString("en-US");
    this.halt("interrupted", {
      kind: "interrupted",
      message: `Ctrl-C stopped the program after ${steps} steps`,
    });
  }

  protected halt(outcome: Outcome, cause?: Observation): never {
    if (cause) this.on.fault?.(cause, true);
    throw new Halt(outcome);
  }

  /** Runs the machine, and returns the outcome if it has stopped for good. */
  protected untilHalt(run: () => Outcome | undefined): Outcome | undefined {
    let outcome: Outcome | undefined;
    try {
      outcome = run();
    } catch (thrown) {
      if (!(thrown instanceof Halt)) throw thrown;
      outcome = thrown.outcome;
    }
    this.target.machine.console.flush();
    this.stoppable &&= outcome === undefined;
    return outcome;
  }

  protected addDeadlock(stuck: readonly Pid[]): void {
    this.stoppable = false;
    this.findings.add(this.endings.deadlock(stuck, this.checker?.holders() ?? []));
  }

  /** What each process is doing, for the outcome "idle". */
  protected whereEachWaits(pids: readonly Pid[]): RelatedPlace[] {
    return this.endings
      .whereEachIs(pids)
      .map(({ message, site }) => ({ message, ...this.target.place(site) }));
  }

  protected addLeaks(leaks: readonly Observation[]): void {
    for (const leak of leaks)
      this.findings.add(this.options.errorOnLeak ? { ...leak, severity: "error" } : leak);
  }

  private announce(finding: Finding): void {
    this.target.machine.console.flush();
    this.options.finding?.(finding);
    if (this.options.stopOnError && finding.severity === "error") this.stop();
  }

  private record(fault: Fault & Observation, fatal: boolean): void {
    const { target } = this;
    if (fatal) this.stoppable = false;
    if (fault.error) this.findings.add({ ...fault, site: { ...target.site(), trace: fault.error } });
    else if (/-limit$|^interrupted$|^deadlock$/.test(fault.kind))
      this.findings.add(this.endings.limit(fault));
    else {
      const observation = this.checker ? this.checker.explain(fault) : fault;
      if (observation) this.findings.add({ ...observation, site: fault.site ?? target.site(fault.pid) });
    }
  }
}
