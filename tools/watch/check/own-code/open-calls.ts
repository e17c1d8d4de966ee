import type { ReplaceableCall } from "../../../../kernel/include/abi.ts";
import type { Pid } from "../../../../kernel/include/types.ts";
import type { Site } from "../../../findings/site.ts";
import type { LiveTarget } from "../../../state/target.ts";
import { Writes } from "./writes.ts";

/** A call of a replacement, which has begun and not returned. */
export interface OpenCall {
  readonly name: ReplaceableCall;
  readonly args: readonly number[];
  readonly site: Site;
  readonly hadInterrupts: boolean;
  readonly writes: Writes;
  /** It has written with interrupts on, so it may be halfway through a change when another process runs. */
  isExposed: boolean;
}

export function isHeapCall({ name }: OpenCall): boolean {
  return name === "getmem" || name === "freemem" || name === "getstk";
}

export function hasWritten({ writes }: OpenCall): boolean {
  return writes.all.length > 0;
}

/** The replacements that each process is inside. */
export class OpenCalls {
  private readonly byPid = new Map<Pid, OpenCall[]>();

  constructor(private readonly target: LiveTarget) {}

  /** The innermost call of the current process. */
  get current(): OpenCall | undefined {
    return this.byPid.size === 0 ? undefined : this.byPid.get(this.target.currentPid)?.at(-1);
  }

  /** The calls of the current process, outermost first. */
  get nested(): readonly OpenCall[] {
    return this.byPid.get(this.target.currentPid) ?? [];
  }

  /** The outermost heap call of the current process, which answers for any that it makes. */
  get heapCall(): OpenCall | undefined {
    return this.nested.find(isHeapCall);
  }

  get all(): OpenCall[] {
    return [...this.byPid.values()].flat();
  }

  /** Where the program is, leaving out the inside of a replacement. */
  site(pid?: Pid, mostFrames?: number): Site {
    return this.current?.site ?? this.target.site(pid, mostFrames);
  }

  open(name: ReplaceableCall, args: readonly number[]): OpenCall {
    const { target } = this;
    const hadInterrupts = target.machine.cpu.interruptsEnabled;
    const writes = new Writes(target);
    const call = { name, args, site: target.site(), hadInterrupts, writes, isExposed: false };
    this.byPid.set(target.currentPid, [...this.nested, call]);
    return call;
  }

  close(): void {
    const outer = this.nested.slice(0, -1);
    if (outer.length > 0) this.byPid.set(this.target.currentPid, outer);
    else this.byPid.delete(this.target.currentPid);
  }

  abandon(pid: Pid): void {
    this.byPid.delete(pid);
  }
}
