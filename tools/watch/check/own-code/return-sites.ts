// Finds which `return` a replacement left by. Unoptimised, they all jump to one `ret` at the closing brace, so
// the instructions before it are traced. That is slow, so it stops once a run is well under way.

import type { Address } from "../../../../kernel/include/types.ts";
import type { Site } from "../../../findings/site.ts";
import type { Code, LiveTarget } from "../../../state/target.ts";
import type { OpenCall, OpenCalls } from "./open-calls.ts";

const MOST_TRACED = 200_000;
/** More instructions than lie between a `return` and the kernel. */
const TRAIL_LENGTH = 12;

export class ReturnSites {
  private readonly trails = new WeakMap<OpenCall, Address[]>();
  private readonly unoptimised = new Map<string, boolean>();
  private traced = 0;

  /** Make this after whatever opens and closes the `calls`. */
  constructor(
    private readonly target: LiveTarget,
    private readonly code: Code,
    private readonly calls: OpenCalls,
  ) {
    const start = (): void => {
      const call = calls.current;
      // A debugger has the first claim on the hook.
      if (call && !call.isTrusted && this.traced < MOST_TRACED && this.isUnoptimised(call.name))
        target.machine.cpu.beforeStep ??= this.trace;
    };
    target.listen({ ownEntered: start, switched: start });
  }

  /** For a call that has just returned. */
  of(call: OpenCall): Site {
    const { name, site } = call;
    const { symbolizer } = this.code;
    const found = symbolizer.functionAt(this.code.image.symbol(name) ?? 0);
    if (!found || site.trace instanceof Error) return site;
    const isInside = (address: Address): boolean => symbolizer.functionAt(address) === found;
    const lineOf = (address: Address): number | undefined => symbolizer.frames(address)[0].line;

    const { lastTransfer } = this.target.machine.cpu;
    const ret = isInside(lastTransfer) ? lastTransfer : found.address + found.size - 1;
    const statement = this.trails.get(call)?.findLast((at) => isInside(at) && lineOf(at) !== lineOf(ret));
    return { ...site, trace: [statement ?? ret, ...site.trace.slice(1)] };
  }

  private isUnoptimised(name: string): boolean {
    const { symbolizer, image } = this.code;
    const answer =
      this.unoptimised.get(name) ?? symbolizer.localsAt(image.symbol(name) ?? 0)?.isOptimised === false;
    this.unoptimised.set(name, answer);
    return answer;
  }

  private readonly trace = (): boolean => {
    const { cpu } = this.target.machine;
    const call = this.calls.current;
    if (!call || ++this.traced >= MOST_TRACED) {
      if (call) this.trails.delete(call);
      if (cpu.beforeStep === this.trace) cpu.beforeStep = undefined;
      return false;
    }
    const trail = this.trails.get(call) ?? [];
    if (trail.push(cpu.eip) > TRAIL_LENGTH) trail.shift();
    this.trails.set(call, trail);
    return true;
  };
}
