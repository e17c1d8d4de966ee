import { type Listeners, observe } from "../../../kernel/core/events.ts";
import type { Kernel } from "../../../kernel/core/kernel.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { getpid } from "../../../kernel/process/proctab.ts";
import type { Machine } from "../../../machine/machine.ts";
import type { Place } from "../../findings/finding.ts";
import type { Code } from "../../load/program.ts";
import type { Layout } from "../../state/layout.ts";
import type { Locator, Site } from "../../state/locator.ts";
import type { MemoryUses, Target } from "../../state/target.ts";
import { ownLayout } from "./layout.ts";
import { KernelMemoryUses } from "./memory-uses.ts";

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
