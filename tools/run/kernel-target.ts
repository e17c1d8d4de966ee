import { type Listeners, observe } from "../../kernel/core/events.ts";
import type { Kernel } from "../../kernel/core/kernel.ts";
import type { Pid } from "../../kernel/include/types.ts";
import { getpid } from "../../kernel/process/proctab.ts";
import type { Machine } from "../../machine/machine.ts";
import type { Layout } from "../dump/layout.ts";
import { ownLayout } from "../dump/own-layout.ts";
import type { Place } from "../findings/finding.ts";
import type { Locator, Site } from "../live/locator.ts";
import { KernelMemoryUses } from "../live/memory-uses.ts";
import type { Code } from "../load/program.ts";
import type { MemoryUses, Target } from "../state/target.ts";

/** Our own kernel, as tools see it. Make it before boot. */
export class KernelTarget implements Target {
  readonly machine: Machine;
  readonly layout: Layout;
  readonly memory: MemoryUses;

  constructor(
    private readonly kernel: Kernel,
    readonly code: Code | undefined,
    private readonly locator: Locator,
  ) {
    this.machine = kernel.machine;
    this.layout = ownLayout(kernel, code);
    this.memory = new KernelMemoryUses(kernel);
  }

  get currentPid(): Pid {
    return getpid(this.kernel);
  }

  listen(listeners: Listeners): void {
    observe(this.kernel.on, listeners);
  }

  site(pid?: Pid, mostFrames?: number): Site {
    return this.locator.site(pid, mostFrames);
  }

  place(site: Site): Place {
    return this.locator.place(site);
  }

  replaces(name: string): boolean {
    return this.kernel.own?.replaces(name) ?? false;
  }
}
