import type { Pid } from "../../kernel/include/types.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import { LIBXC_DEBUG_PREFIX } from "../base/libxc-directory.ts";
import type { PositionMap } from "../binary/script-frames.ts";
import { scriptFrames } from "../binary/script-frames.ts";
import type { SourceFrame } from "../binary/symbols/source-frame.ts";
import type { Place } from "../findings/finding.ts";
import type { Locating, Site } from "../findings/site.ts";
import { MOST_FRAMES } from "../findings/site.ts";
import { nameOf } from "./processes.ts";
import { lengthOf } from "./tables.ts";
import type { LiveTarget } from "./target.ts";

/** Finds the calls that a process is in. */
export interface Tracer {
  /** For machine code. It writes the running instruction and then each return address, and returns how many. */
  traceInto(addresses: VirtualAddress[], most: number, pid: Pid): number;
  /** Whether a frame of a site is one that the user wrote, and so may be blamed. */
  isOwn(frame: SourceFrame, depth: number, site: Site): boolean;
}

/** What a program in TypeScript has in place of a tracer. */
interface Scripts {
  /** An error whose stack is where a process is. */
  stackOf(pid: Pid): Error | undefined;
  readonly positionMap: PositionMap | undefined;
}

const RECENT_BITS = 12;
const HASH_FACTOR = 0x9e3779b1;

/** Finds where processes are, and turns that into source lines when a finding needs them. */
export class Locator implements Locating {
  /** By pid, as each was created. A site is taken at every allocation, so it must not have to decode one. */
  private readonly names: string[] = [];
  private readonly processes: number;
  /** By hash. Most blocks come from a few places, and so can share their sites. */
  private readonly recent = new Array<(Site & { trace: readonly VirtualAddress[] }) | undefined>(
    1 << RECENT_BITS,
  );
  private readonly scratch = new Array<VirtualAddress>(MOST_FRAMES).fill(0);

  constructor(
    private readonly target: LiveTarget,
    private readonly tracer: Tracer | Scripts,
  ) {
    this.processes = Math.max(lengthOf(target.layout, "proctab"), 1);
    target.listen({
      created: (pid): void => {
        this.names[pid] = nameOf(target, pid);
      },
    });
  }

  site(pid: Pid = this.target.currentPid, mostFrames: number = MOST_FRAMES): Site {
    const { tracer, scratch, recent } = this;
    const process =
      this.names[pid] ?? (this.target.isWholeKernel ? nameOf(this.target, pid) || "kernel" : "");
    if (pid < 0 || pid >= this.processes) return { pid, process, trace: [] };
    if ("stackOf" in tracer) return { pid, process, trace: tracer.stackOf(pid) ?? [] };

    const count = tracer.traceInto(scratch, mostFrames, pid);
    let hash = pid;
    for (let i = 0; i < count; i++) hash = Math.imul(hash ^ scratch[i], HASH_FACTOR);
    const slot = hash >>> (32 - RECENT_BITS);
    const known = recent[slot];
    if (known?.pid === pid && known.process === process && isSameTrace(scratch, known.trace, count))
      return known;
    recent[slot] = { pid, process, trace: scratch.slice(0, count) };
    return recent[slot];
  }

  place(site: Site): Place {
    const { pid, process, trace } = site;
    const { tracer } = this;
    const isScript = "stackOf" in tracer;
    const backtrace =
      trace instanceof Error
        ? scriptFrames(trace, isScript ? tracer.positionMap : undefined)
        : this.frames(trace);
    const index = backtrace.findIndex((frame, depth) =>
      isScript ? isInUserCode(frame) : tracer.isOwn(frame, depth, site),
    );
    const own = backtrace[index] as SourceFrame | undefined;
    return {
      file: own?.file ?? null,
      line: own?.line ?? null,
      function: (own ?? backtrace.at(-1))?.function ?? null,
      through: (own && backtrace[index - 1]?.function) ?? null,
      pid,
      process,
      backtrace,
    };
  }

  private frames(addresses: readonly VirtualAddress[]): SourceFrame[] {
    const symbolizer = this.target.code?.symbolizer;
    // A return address is that of the instruction after the call, which may be on another line.
    return addresses.flatMap(
      (address, depth) => symbolizer?.frames(depth === 0 ? address : address - 1) ?? [],
    );
  }
}

/** Whether the first `count` addresses are just those of `trace`. */
function isSameTrace(addresses: readonly number[], trace: readonly number[], count: number): boolean {
  if (trace.length !== count) return false;
  for (let i = 0; i < count; i++) if (addresses[i] !== trace[i]) return false;
  return true;
}

/** Whether a frame is known to be in the program, and not in libxc. */
export function isInUserCode(frame: SourceFrame): boolean {
  return frame.file !== undefined && !frame.file.startsWith(LIBXC_DEBUG_PREFIX);
}
