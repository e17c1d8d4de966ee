import { observe } from "../../kernel/events.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { getpid } from "../../kernel/process/proctab.ts";
import type { Pid } from "../../kernel/types.ts";
import { ownLayout } from "../dump/own-layout.ts";
import type { Locator, Site } from "../live/locator.ts";
import { KernelMemoryUses } from "../live/memory-uses.ts";
import type { Place } from "../report/finding.ts";
import type { Target } from "../state/target.ts";
import type { Code } from "./program.ts";

/** Our own kernel, as tools see it. Make it before boot. */
export function kernelTarget(kernel: Kernel, code: Code | undefined, locator: Locator): Target {
  return {
    machine: kernel.machine,
    layout: ownLayout(kernel, code),
    code,
    memory: new KernelMemoryUses(kernel),
    get currentPid(): Pid {
      return getpid(kernel);
    },
    listen: (listeners): void => observe(kernel.on, listeners),
    site: (pid): Site => locator.site(pid),
    place: (site): Place => locator.place(site),
    replaces: (name): boolean => kernel.own?.replaces(name) ?? false,
  };
}
