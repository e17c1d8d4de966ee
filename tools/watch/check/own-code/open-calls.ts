import type { ReplaceableCall } from "../../../../kernel/include/abi.ts";
import type { Pid } from "../../../../kernel/include/types.ts";
import type { Site } from "../../../findings/site.ts";
import type { LiveTarget } from "../../../state/target.ts";
import { HISTORY_FRAMES } from "../ledger.ts";
import { Writes } from "./writes.ts";

/** A call of a replacement, which has begun and not returned. */
export interface OpenCall {
  readonly name: ReplaceableCall;
  readonly args: readonly number[];
  readonly site: Site;
  /** Only its result is judged. See trust.ts. */
  readonly isTrusted: boolean;
  readonly hadInterrupts: boolean;
  readonly writes: Writes;
  /** It has written with interrupts on, so it may be halfway through a change when another process runs. */
  isExposed: boolean;
}

export function isHeapCall({ name }: Pick<OpenCall, "name">): boolean {
  return name === "getmem" || name === "freemem" || name === "getstk";
}

export function hasWritten({ writes }: OpenCall): boolean {
  return writes.all.length > 0;
}

const NONE: readonly OpenCall[] = [];

/** The replacements that each process is inside. */
export class OpenCalls {
  private readonly byPid: (OpenCall[] | undefined)[] = [];

  constructor(private readonly target: LiveTarget) {}

  /** The innermost call of the current process. */
  get current(): OpenCall | undefined {
    return this.nested.at(-1);
  }

  /** The calls of the current process, outermost first. */
  get nested(): readonly OpenCall[] {
    return this.byPid[this.target.currentPid] ?? NONE;
  }

  /** The outermost heap call of the current process, which answers for any that it makes, unless it is trusted. */
  get heapCall(): OpenCall | undefined {
    const call = this.nested.find(isHeapCall);
    return call?.isTrusted ? undefined : call;
  }

  get all(): OpenCall[] {
    return this.byPid.flatMap((calls) => calls ?? []);
  }

  /** Where the program is, leaving out the inside of a replacement. */
  site(pid?: Pid, mostFrames?: number): Site {
    return this.current?.site ?? this.target.site(pid, mostFrames);
  }

  open(name: ReplaceableCall, args: readonly number[], isTrusted: boolean): OpenCall {
    const { target } = this;
    const hadInterrupts = target.machine.cpu.interruptsEnabled;
    const site = target.site(undefined, isTrusted ? HISTORY_FRAMES : undefined);
    const call = { name, args, site, isTrusted, hadInterrupts, writes: new Writes(target), isExposed: false };
    this.byPid[target.currentPid] ??= [];
    this.byPid[target.currentPid]?.push(call);
    return call;
  }

  close(): void {
    this.byPid[this.target.currentPid]?.pop();
  }

  abandon(pid: Pid): void {
    this.byPid[pid] = undefined;
  }
}
