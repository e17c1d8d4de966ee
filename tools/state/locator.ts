import type { Pid } from "../../kernel/include/types.ts";
import { EBP, ESP } from "../../machine/cpu/registers.ts";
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
import type { Code, LiveTarget } from "./target.ts";
import { makesFrame, type Registers, type Unwindable, unwindInto } from "./unwind.ts";

/** What only a program in TypeScript has. */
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
  private readonly memories: Unwindable[] = [];
  /** By hash. Most blocks come from a few places, and so can share their sites. */
  private readonly recent = new Array<(Site & { trace: readonly VirtualAddress[] }) | undefined>(
    1 << RECENT_BITS,
  );
  private readonly scratch = new Array<VirtualAddress>(MOST_FRAMES).fill(0);

  constructor(
    private readonly target: LiveTarget,
    private readonly scripts?: Scripts,
  ) {
    this.processes = lengthOf(target.layout, "proctab");
    target.listen({
      created: (pid): void => {
        this.names[pid] = nameOf(target, pid);
      },
    });
  }

  site(pid: Pid = this.target.currentPid, mostFrames: number = MOST_FRAMES): Site {
    const { code } = this.target;
    const process = this.names[pid] ?? "";
    if (pid < 0 || pid >= this.processes) return { pid, process, trace: [] };
    if (!code) return { pid, process, trace: this.scripts?.stackOf(pid) ?? [] };

    const { scratch, recent } = this;
    this.memories[pid] ??= new ProcessMemory(this.target, pid, code);
    const count = unwindInto(scratch, mostFrames, this.memories[pid], this.registersOf(pid));
    let hash = pid;
    for (let i = 0; i < count; i++) hash = Math.imul(hash ^ scratch[i], HASH_FACTOR);
    const slot = hash >>> (32 - RECENT_BITS);
    const known = recent[slot];
    if (known?.pid === pid && known.process === process && isSameTrace(scratch, known.trace, count))
      return known;
    recent[slot] = { pid, process, trace: scratch.slice(0, count) };
    return recent[slot];
  }

  place({ pid, process, trace }: Site): Place {
    const backtrace =
      trace instanceof Error ? scriptFrames(trace, this.scripts?.positionMap) : this.frames(trace);
    const index = backtrace.findIndex(isInUserCode);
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

  private registersOf(pid: Pid): Registers {
    const { eip, registers, lastTransfer } = this.target.cpuOf(pid);
    const esp = registers[ESP] >>> 0;
    // After a wild jump, the line at fault is the one that jumped, unless the process has only just begun.
    const memory = this.memories[pid];
    const hasJumped =
      !memory.isCode(eip) && pid === this.target.currentPid && memory.word(esp) !== memory.userret;
    return { eip: hasJumped ? lastTransfer : eip, esp, ebp: registers[EBP] >>> 0 };
  }
}

class ProcessMemory implements Unwindable {
  readonly userret: VirtualAddress;

  constructor(
    private readonly target: LiveTarget,
    private readonly pid: Pid,
    private readonly code: Code,
  ) {
    this.userret = code.image.userret;
  }

  isCode(address: VirtualAddress): boolean {
    return address >= this.code.start && address < this.code.end;
  }

  isFrameless(address: VirtualAddress): boolean {
    const found = this.code.symbolizer.functionAt(address);
    return found !== undefined && !makesFrame(this.target.ram.bytes.subarray(found.address));
  }

  word(address: VirtualAddress): number | undefined {
    return this.target.wordAt(this.pid, address);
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
