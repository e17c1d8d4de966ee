import { observe } from "../../kernel/events.ts";
import { proctab } from "../../kernel/globals.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { WORD } from "../../kernel/layouts.ts";
import { processName } from "../../kernel/process/label.ts";
import { getpid } from "../../kernel/process/proctab.ts";
import type { Pid } from "../../kernel/types.ts";
import { savedContext } from "../../machine/cpu/context.ts";
import { EBP, ESP } from "../../machine/cpu/registers.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import { LIBXC_DEBUG_PREFIX } from "../compile/libxc-directory.ts";
import type { Place } from "../report/finding.ts";
import type { Code, LoadedProgram } from "../run/program.ts";
import type { SourceFrame } from "../symbols/source-frame.ts";
import { peekWord } from "./peek.ts";
import { scriptFrames } from "./script-frames.ts";
import { makesFrame, type Registers, type Unwindable, unwind } from "./unwind.ts";

/** Where a process was at some moment. It is cheap to take, because nothing in it has been looked up. */
export interface Site {
  readonly pid: Pid;
  readonly process: string;
  /** Code addresses for C, and an error's stack for TypeScript. */
  readonly trace: readonly VirtualAddress[] | Error;
}

const RECENT_SITES = 1024;

/** Finds where processes are, and turns that into source lines when a finding needs them. */
export class Locator {
  /** By pid, as each was created. A site is taken at every allocation, so it must not have to decode one. */
  private readonly names: string[] = [];
  private readonly memories: Unwindable[] = [];
  /** By hash. Most blocks come from a few places, and so can share their sites. */
  private readonly recent = new Array<(Site & { trace: readonly VirtualAddress[] }) | undefined>(
    RECENT_SITES,
  );

  constructor(
    private readonly kernel: Kernel,
    private readonly program: LoadedProgram,
  ) {
    observe(kernel.on, {
      created: (pid): void => {
        this.names[pid] = processName(kernel.ram, pid);
      },
    });
  }

  site(pid: Pid = getpid(this.kernel)): Site {
    const [process, trace] = [this.names[pid] ?? "", this.trace(pid)];
    if (trace instanceof Error) return { pid, process, trace };
    let hash = pid;
    for (let i = 0; i < trace.length; i++) hash = (Math.imul(hash, 31) + trace[i]) | 0;
    const known = this.recent[hash & (RECENT_SITES - 1)];
    if (known?.pid === pid && known.process === process && areEqual(known.trace, trace)) return known;
    const site = { pid, process, trace: trace.slice() };
    this.recent[hash & (RECENT_SITES - 1)] = site;
    return site;
  }

  place({ pid, process, trace }: Site): Place {
    const backtrace =
      trace instanceof Error ? scriptFrames(trace, this.program.positionMap) : this.frames(trace);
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

  private trace(pid: Pid): Site["trace"] {
    if (!proctab.has(pid)) return [];
    if (!this.program.code) return this.kernel.threads[pid]?.where?.() ?? [];
    this.memories[pid] ??= this.memoryOf(pid, this.program.code);
    return unwind(this.memories[pid], this.registersOf(pid));
  }

  private frames(addresses: readonly VirtualAddress[]): SourceFrame[] {
    const symbolizer = this.program.code?.symbolizer;
    // A return address is that of the instruction after the call, which may be on another line.
    return addresses.flatMap(
      (address, depth) => symbolizer?.frames(depth === 0 ? address : address - 1) ?? [],
    );
  }

  private registersOf(pid: Pid): Registers {
    const { ram, machine, map } = this.kernel;
    if (pid === getpid(this.kernel)) {
      const { eip, registers, lastTransfer } = machine.cpu;
      const esp = registers[ESP] >>> 0;
      // After a wild jump, the line at fault is the one that jumped, unless the process has only just begun.
      const { isCode, word, userret } = this.memories[pid];
      return {
        eip: isCode(eip) || word(esp) === userret ? eip : lastTransfer,
        esp,
        ebp: registers[EBP] >>> 0,
      };
    }
    const context = map.ctxtab.at(pid);
    const register = (index: number): number => ram.u32(context + savedContext.registers + index * WORD);
    return { eip: ram.u32(context + savedContext.eip), esp: register(ESP), ebp: register(EBP) };
  }

  private memoryOf(pid: Pid, code: Code): Unwindable {
    const { ram, image } = this.kernel;
    return {
      userret: image.userret,
      isCode: (address): boolean => address >= code.start && address < code.end,
      isFrameless: (address): boolean => {
        const found = code.symbolizer.functionAt(address);
        return found !== undefined && !makesFrame(ram.bytes.subarray(found.address));
      },
      word: (address): number | undefined => peekWord(this.kernel, pid, address),
    };
  }
}

function areEqual(one: readonly number[], other: readonly number[]): boolean {
  if (one.length !== other.length) return false;
  for (let i = 0; i < one.length; i++) if (one[i] !== other[i]) return false;
  return true;
}

/** Whether a frame is known to be in the program, and not in libxc. */
export function isInUserCode(frame: SourceFrame): boolean {
  return frame.file !== undefined && !frame.file.startsWith(LIBXC_DEBUG_PREFIX);
}
