import { boot, powerOn } from "../../kernel/boot.ts";
import type { Config } from "../../kernel/core/config.ts";
import type { Fault } from "../../kernel/core/events.ts";
import { halt } from "../../kernel/core/halt.ts";
import type { Kernel } from "../../kernel/core/kernel.ts";
import type { Profile } from "../../kernel/core/profile.ts";
import { dispatch } from "../../kernel/dispatcher.ts";
import type { PoolId } from "../../kernel/include/types.ts";
import { installOwnCode, withOwnCode } from "../../kernel/own-code/install.ts";
import type { NamedPolicy } from "../../kernel/paging/policies/policy.ts";
import { Scripts } from "../../kernel/programs/script-calls.ts";
import { STOCK } from "../../kernel/stock.ts";
import { WITHOUT_UNIX } from "../../kernel/unix/call-names.ts";
import type { ConsoleSink } from "../../machine/console.ts";
import { UsageError } from "../base/usage-error.ts";
import type { Finding } from "../findings/finding.ts";
import { Findings } from "../findings/findings.ts";
import type { LoadedProgram } from "../load/program.ts";
import type { PoolExtent } from "../state/dump.ts";
import { Checker } from "../watch/check/checker.ts";
import { Endings } from "../watch/endings.ts";
import type { Ending, WatchedRun } from "../watch/watched-run.ts";
import { checkFits } from "./configure.ts";
import { type Statistics, statisticsOf } from "./statistics.ts";
import { KernelTarget } from "./target/kernel-target.ts";

/** What `run --report` writes. */
export interface Report extends Ending {
  readonly stats: Statistics;
}

export interface CheckOptions {
  /** Whether to look for memory bugs. It is on unless this is false. */
  readonly check?: boolean;
  /** Ends the run at the first error finding, with the outcome "stopped". */
  readonly stopOnError?: boolean;
  /** Makes a leak an error, and not a warning. */
  readonly errorOnLeak?: boolean;
}

interface RunOptions extends CheckOptions {
  readonly output: ConsoleSink;
  /** By default, stock Xinu. */
  readonly profile?: Profile;
  /** It is used from boot, in place of the one that the configuration names. */
  readonly ownPolicy?: NamedPolicy;
  /** Called as each finding happens, after the output that came before it. */
  readonly finding?: (finding: Finding) => void;
}

/** One program on one machine, with the observers that report on it. */
export class Run implements WatchedRun {
  readonly kernel: Kernel;
  readonly scripts: Scripts;
  readonly findings: Findings;
  readonly target: KernelTarget;
  readonly checker: Checker | undefined;
  readonly pools = new Map<PoolId, PoolExtent>();
  private readonly endings: Endings;
  /** False once the machine is stopping anyway. */
  private stoppable = true;

  constructor(
    readonly program: LoadedProgram,
    config: Config,
    private readonly options: RunOptions,
  ) {
    const { code, main, replace = {} } = program;
    if (code) checkFits(code.image, config);
    const { output, ownPolicy, profile = STOCK } = options;
    const base = ownPolicy ? { ...profile, policies: [...profile.policies, ownPolicy] } : profile;
    const { profile: extended, policy } = withOwnCode(base, code?.image, replace);
    if (policy && config.unix)
      throw new UsageError("choose_victim sees one entry for each frame, so it cannot be used with --unix");
    const kernel = powerOn(
      { ...config, policy: policy ?? ownPolicy?.name ?? config.policy },
      extended,
      output,
      code?.image,
    );
    this.kernel = kernel;
    this.scripts = new Scripts(kernel, WITHOUT_UNIX);
    installOwnCode(kernel, this.scripts, replace);
    this.target = new KernelTarget(kernel, program);
    this.endings = new Endings(this.target);
    this.findings = new Findings(this.target, (finding) => this.announce(finding));
    this.checker = options.check === false ? undefined : new Checker(this.target, this.findings);
    this.target.listen({
      fault: (fault, fatal): void => this.record(fault, fatal),
      pooled: (id, address, _, buffers): void => {
        this.pools.set(id, { id, address, buffers });
      },
    });
    boot(kernel, typeof main === "number" ? main : this.scripts.thread(main));
  }

  get stats(): Statistics {
    return statisticsOf(this.kernel, this.checker?.stacks.peaks ?? []);
  }

  /** Runs to the end. */
  finish(): Report {
    return this.proceed() as Report;
  }

  /** Runs until `paused` says to stop, and returns a report only if the end comes first. */
  proceed(paused?: () => boolean): Report | undefined {
    const outcome = dispatch(this.kernel, paused);
    if (outcome === undefined) return undefined;
    this.stoppable = false;
    if (outcome === "deadlock") this.findings.add(this.endings.deadlock(this.checker?.holders() ?? []));
    if (outcome === "completed")
      for (const leak of this.checker?.leaks() ?? [])
        this.findings.add(this.options.errorOnLeak ? { ...leak, severity: "error" } : leak);
    return { outcome, findings: this.findings.all, stats: this.stats };
  }

  stop(): void {
    if (this.stoppable) halt(this.kernel, "stopped");
  }

  /** For an observer of `working`: ends the run with a finding that says where each process is. */
  interrupt(): never {
    const steps = this.kernel.machine.steps.toLocaleString("en-US");
    halt(this.kernel, "interrupted", {
      kind: "interrupted",
      message: `Ctrl-C stopped the program after ${steps} steps`,
    });
  }

  private announce(finding: Finding): void {
    this.kernel.machine.console.flush();
    this.options.finding?.(finding);
    if (this.options.stopOnError && finding.severity === "error") this.stop();
  }

  private record(fault: Fault, fatal: boolean): void {
    if (fatal) this.stoppable = false;
    if (fault.error) {
      this.findings.add({ ...fault, site: { ...this.target.site(), trace: fault.error } });
    } else if (fault.kind.endsWith("-limit") || fault.kind === "interrupted") {
      this.findings.add(this.endings.limit(fault));
    } else {
      const observation = this.checker ? this.checker.explain(fault) : fault;
      if (observation) this.findings.add({ ...observation, site: this.target.site(fault.pid) });
    }
  }
}
