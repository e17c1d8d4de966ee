import { lookup, type VirtualAddress } from "../../machine/page-table.ts";
import { PAGE_OFFSET } from "../../machine/ram.ts";
import type { Kernel } from "../core/kernel.ts";
import { currpolicy, policytimer } from "../include/globals.ts";
import { noSuchPolicy, policyFailed } from "./diagnostics.ts";
import { frameAt, frameState } from "./frames.ts";
import { FR_MAPPED } from "./layouts.ts";
import { LiveFrames } from "./live-frames.ts";
import { checkVictim } from "./policies/checked.ts";
import type { NamedPolicy } from "./policies/policy.ts";
import { watchReferences } from "./references.ts";

/** After this many periods with no reference, more would change nothing. */
const MOST_TICKS = 32;

/** Tells the policy in `currpolicy` what happens to frames, and asks it for victims. The policy's state is in RAM. */
export class Replacement {
  readonly policies: readonly NamedPolicy[];
  private readonly frames: LiveFrames;
  private readonly byId: ReadonlyMap<number, NamedPolicy>;
  /** Whether the MMU has been asked to report every access, for a policy that needs them. */
  private isWatching = false;

  constructor(private readonly kernel: Kernel) {
    this.policies = kernel.profile.policies;
    this.frames = new LiveFrames(kernel);
    this.byId = new Map(this.policies.toReversed().map((policy) => [policy.id, policy]));
  }

  /** Undefined if a program has overwritten `currpolicy`. */
  get current(): NamedPolicy | undefined {
    return this.byId.get(this.kernel.ram.i32(currpolicy));
  }

  get policy(): NamedPolicy {
    return this.current ?? noSuchPolicy(this.kernel);
  }

  /** The new policy starts afresh, as if the pages in memory had just been loaded in frame order. */
  change(policy: NamedPolicy): void {
    const { kernel, frames } = this;
    kernel.ram.setI32(currpolicy, policy.id);
    frames.state.fill(0);
    for (let frame = 0; frame < frames.count; frame++)
      if (frameState(kernel, frame) === FR_MAPPED) this.loaded(frame);
    if (!policy.referenced || this.isWatching) return;
    this.isWatching = true;
    watchReferences(kernel, (address) => this.referenced(address));
  }

  /** Asks the policy which page to evict. The default policy is in policies/global-clock.ts. */
  victim(): number {
    const { policy, frames } = this;
    frames.questions = 0;
    try {
      return checkVictim(frames, policy.victim(frames));
    } catch (thrown) {
      policyFailed(this.kernel, policy, thrown);
    }
  }

  loaded(frame: number): void {
    if (this.policy.loaded) this.notify((policy) => policy.loaded?.(this.frames, frame));
  }

  removed(frame: number): void {
    if (this.policy.removed) this.notify((policy) => policy.removed?.(this.frames, frame));
  }

  /** Time has passed, during which a policy may have wanted its periodic scan. */
  elapse(milliseconds: number): void {
    const { ram, config } = this.kernel;
    if (!this.policy.tick) return;
    const time = ram.u32(policytimer) + milliseconds;
    ram.setU32(policytimer, time % config.period);
    for (let ticks = Math.min(Math.floor(time / config.period), MOST_TICKS); ticks > 0; ticks--)
      this.notify((policy) => policy.tick?.(this.frames));
  }

  private referenced(address: VirtualAddress): void {
    const { ram, machine, map } = this.kernel;
    const frame = frameAt(
      this.kernel,
      lookup(ram, machine.mmu.format, machine.mmu.cr3, address) & ~PAGE_OFFSET,
    );
    if (map.frametab.has(frame) && frameState(this.kernel, frame) === FR_MAPPED)
      this.notify((policy) => policy.referenced?.(this.frames, frame));
  }

  /** Calls one of the policy's methods that return nothing, with the same guard as `victim` has. */
  private notify(call: (policy: NamedPolicy) => void): void {
    const { policy } = this;
    this.frames.questions = 0;
    try {
      call(policy);
    } catch (thrown) {
      policyFailed(this.kernel, policy, thrown);
    }
  }
}
