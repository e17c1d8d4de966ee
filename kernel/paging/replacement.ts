import { lookup, type VirtualAddress } from "../../machine/page-table.ts";
import { PAGE_OFFSET } from "../../machine/ram.ts";
import { corrupt, Halt, halt } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import { currpolicy, policytimer } from "../include/globals.ts";
import { frameAt, frameState } from "./frames.ts";
import { FR_MAPPED } from "./layouts.ts";
import { LiveFrames } from "./live-frames.ts";
import { chooseVictim, describeFailure } from "./policies/checked.ts";
import type { NamedPolicy } from "./policies/policy.ts";
import { watchReferences } from "./references.ts";

/** After this many periods with no reference, more would change nothing. */
const MOST_TICKS = 32;

/** Tells the policy in `currpolicy` what happens to frames, and asks it for victims. The policy's state is in RAM. */
export class Replacement {
  private readonly frames: LiveFrames;
  private readonly byId: ReadonlyMap<number, NamedPolicy>;
  /** Whether the MMU has been asked to report every access, for a policy that needs them. */
  private isWatching = false;

  constructor(
    private readonly kernel: Kernel,
    readonly policies: readonly NamedPolicy[],
  ) {
    this.frames = new LiveFrames(kernel);
    this.byId = new Map(policies.toReversed().map((policy) => [policy.id, policy]));
  }

  /** Undefined if a program has overwritten `currpolicy`. */
  get current(): NamedPolicy | undefined {
    return this.byId.get(this.kernel.ram.i32(currpolicy));
  }

  get policy(): NamedPolicy {
    return (
      this.current ?? corrupt(this.kernel, currpolicy, "currpolicy has been overwritten, and names no policy")
    );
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

  victim(): number {
    return this.consult((policy) => chooseVictim(policy, this.frames));
  }

  loaded(frame: number): void {
    if (this.policy.loaded) this.consult((policy) => policy.loaded?.(this.frames, frame));
  }

  removed(frame: number): void {
    if (this.policy.removed) this.consult((policy) => policy.removed?.(this.frames, frame));
  }

  /** Time has passed, during which a policy may have wanted its periodic scan. */
  elapse(milliseconds: number): void {
    const { ram, config } = this.kernel;
    if (!this.policy.tick) return;
    const time = ram.u32(policytimer) + milliseconds;
    ram.setU32(policytimer, time % config.period);
    for (let ticks = Math.min(Math.floor(time / config.period), MOST_TICKS); ticks > 0; ticks--)
      this.consult((policy) => policy.tick?.(this.frames));
  }

  private referenced(address: VirtualAddress): void {
    const { ram, machine, map } = this.kernel;
    const frame = frameAt(
      this.kernel,
      lookup(ram, machine.mmu.format, machine.mmu.cr3, address) & ~PAGE_OFFSET,
    );
    if (map.frametab.has(frame) && frameState(this.kernel, frame) === FR_MAPPED)
      this.consult((policy) => policy.referenced?.(this.frames, frame));
  }

  private consult<Answer>(ask: (policy: NamedPolicy) => Answer): Answer {
    const { policy } = this;
    this.frames.looks = 0;
    try {
      return ask(policy);
    } catch (thrown) {
      if (thrown instanceof Halt) throw thrown;
      halt(this.kernel, "panic", { kind: "bad-policy", message: describeFailure(policy, thrown) });
    }
  }
}
