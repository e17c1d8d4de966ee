import type { ReplaceableCall } from "../../../kernel/abi.ts";
import type { Kernel } from "../../../kernel/kernel.ts";
import { getpid } from "../../../kernel/process/proctab.ts";
import type { Pid } from "../../../kernel/types.ts";
import type { Locator, Site } from "../../live/locator.ts";

/** A call of a replacement, which has begun and not returned. */
export interface OpenCall {
  readonly name: ReplaceableCall;
  readonly args: readonly number[];
  readonly site: Site;
  readonly hadInterrupts: boolean;
  /** Its latest write to the heap or the kernel's variables. */
  lastWrite?: Site;
  /** It has written with interrupts on, so it may be halfway through a change when another process runs. */
  isExposed: boolean;
}

export function isHeapCall({ name }: OpenCall): boolean {
  return name === "getmem" || name === "freemem" || name === "getstk";
}

/** The replacements that each process is inside. */
export class OpenCalls {
  private readonly byPid = new Map<Pid, OpenCall[]>();

  constructor(
    private readonly kernel: Kernel,
    private readonly locator: Pick<Locator, "site">,
  ) {}

  /** The innermost call of the current process. */
  get current(): OpenCall | undefined {
    return this.byPid.size === 0 ? undefined : this.byPid.get(getpid(this.kernel))?.at(-1);
  }

  /** The calls of the current process, outermost first. */
  get nested(): readonly OpenCall[] {
    return this.byPid.get(getpid(this.kernel)) ?? [];
  }

  get all(): OpenCall[] {
    return [...this.byPid.values()].flat();
  }

  /** Where the program is, leaving out the inside of a replacement. */
  site(): Site {
    return this.current?.site ?? this.locator.site();
  }

  open(name: ReplaceableCall, args: readonly number[]): OpenCall {
    const hadInterrupts = this.kernel.machine.cpu.interruptsEnabled;
    const call = { name, args, site: this.locator.site(), hadInterrupts, isExposed: false };
    this.byPid.set(getpid(this.kernel), [...this.nested, call]);
    return call;
  }

  close(): void {
    const outer = this.nested.slice(0, -1);
    if (outer.length > 0) this.byPid.set(getpid(this.kernel), outer);
    else this.byPid.delete(getpid(this.kernel));
  }

  abandon(pid: Pid): void {
    this.byPid.delete(pid);
  }

  noteWrite(call: OpenCall): void {
    call.lastWrite = this.locator.site();
    call.isExposed ||= this.kernel.machine.cpu.interruptsEnabled;
  }
}
