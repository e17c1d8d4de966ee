import { boot, powerOn } from "../../kernel/boot.ts";
import type { Config } from "../../kernel/core/config.ts";
import type { Kernel } from "../../kernel/core/kernel.ts";
import type { Profile } from "../../kernel/core/profile.ts";
import { dispatch } from "../../kernel/dispatcher.ts";
import { installOwnCode, withOwnCode } from "../../kernel/own-code/install.ts";
import { ticketOf } from "../../kernel/paging/pins.ts";
import type { NamedPolicy } from "../../kernel/paging/policies/policy.ts";
import { watchReferences } from "../../kernel/paging/references.ts";
import { getpid } from "../../kernel/process/proctab.ts";
import { Scripts } from "../../kernel/programs/script-calls.ts";
import { STOCK } from "../../kernel/stock.ts";
import { WITHOUT_UNIX } from "../../kernel/unix/call-names.ts";
import { isPosix } from "../../kernel/unix/posix/kintab.ts";
import { exitStatusOfMain } from "../../kernel/unix/posix/profile.ts";
import type { Keys } from "../base/keys.ts";
import { UsageError } from "../base/usage-error.ts";
import type { LoadedProgram } from "../load/program.ts";
import { userProcesses } from "../state/processes.ts";
import { scalarOf } from "../state/tables.ts";
import type { Ending } from "../watch/watched-run.ts";
import { checkFits } from "./configure.ts";
import { Idleness } from "./idleness.ts";
import { profileFor } from "./posix.ts";
import { type Statistics, statisticsOf } from "./statistics.ts";
import type { ReferenceListener, RunOptions } from "./supervised-run.ts";
import { SupervisedRun } from "./supervised-run.ts";
import { KernelTarget } from "./target/kernel-target.ts";

/** What `run --report` writes. */
export interface Report extends Ending {
  readonly stats: Statistics;
}

interface ProgramOptions extends RunOptions {
  /** By default, stock Xinu. */
  readonly profile?: Profile;
  /** It is used from boot, in place of the one that the configuration names. */
  readonly ownPolicy?: NamedPolicy;
  /** The arguments of a POSIX program's main. */
  readonly arg?: readonly string[];
  /** What is typed at the console. By default, nothing is. */
  readonly keys?: Keys;
}

/** One program on our kernel, with the observers that report on it. */
export class Run extends SupervisedRun<KernelTarget> {
  readonly kernel: Kernel;
  readonly scripts: Scripts;

  constructor(
    readonly program: LoadedProgram,
    config: Config,
    options: ProgramOptions,
  ) {
    const { code, main, replace = {} } = program;
    if (code) checkFits(code.image, config);
    const { output, ownPolicy } = options;
    const profile = profileFor(code?.image, options.profile ?? STOCK, config, options.arg);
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
    const scripts = new Scripts(kernel, WITHOUT_UNIX);
    installOwnCode(kernel, scripts, replace);
    super(new KernelTarget(kernel, program), kernel.on, options);
    this.kernel = kernel;
    this.scripts = scripts;
    this.endWhenIdle(options.keys);
    kernel.keyboard = options.keys;
    boot(kernel, typeof main === "number" ? main : scripts.thread(main));
  }

  get stats(): Statistics {
    return statisticsOf(this.kernel, this.checker?.stacks.peaks ?? []);
  }

  watchReferences(listener: ReferenceListener): void {
    const { kernel } = this;
    watchReferences(kernel, (address, write) => listener(address, write, ticketOf(kernel, getpid(kernel))));
  }

  private endWhenIdle(keys: Keys | undefined): void {
    const idleness = new Idleness(this.target);
    this.kernel.sleepersAreDone = (): boolean => idleness.sleepersAreDone();
    // With no step limit, a busy loop runs until the user stops it.
    if (this.kernel.config.maxSteps === 0) return;
    this.target.listen({
      working: (): void => {
        if (idleness.spinnersAreDone(keys?.hasEnded ?? true)) this.halt("idle");
      },
    });
  }

  /** Runs to the end. */
  finish(): Report {
    return this.proceed() as Report;
  }

  /** Runs until `paused` says to stop, and returns a report only if the end comes first. */
  proceed(paused?: () => boolean): Report | undefined {
    const { target, checker } = this;
    const outcome = this.untilHalt(() => dispatch(this.kernel, paused));
    if (outcome === undefined) return undefined;
    if (outcome === "deadlock") this.addDeadlock(userProcesses(target));
    // Nothing has leaked while a process remains that could free it.
    if (outcome === "completed" && (scalarOf(target, "prcount") ?? 0) <= 1)
      this.addLeaks(checker?.leaks() ?? []);
    const status = outcome === "completed" &&
      isPosix(this.kernel.image) && { exitStatus: exitStatusOfMain(this.kernel) };
    const waiting = outcome === "idle" && { waiting: this.whereEachWaits(userProcesses(target)) };
    return { outcome, ...status, findings: this.findings.all, ...waiting, stats: this.stats };
  }
}
