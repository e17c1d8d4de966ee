import type { Pid } from "../../../kernel/include/types.ts";
import { EBP, ESP } from "../../../machine/cpu/registers.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import type { SourceFrame } from "../../binary/symbols/source-frame.ts";
import type { Tracer } from "../../state/locator.ts";
import { isInUserCode } from "../../state/locator.ts";
import type { Code, LiveTarget } from "../../state/target.ts";
import type { Registers, Unwindable } from "../../state/unwind.ts";
import { makesFrame, unwindInto } from "../../state/unwind.ts";

/** Backtraces of a C program on our kernel, which is always built with frame pointers and debug information. */
export class ProgramTracer implements Tracer {
  private readonly memories: Unwindable[] = [];

  constructor(
    private readonly target: LiveTarget,
    private readonly code: Code,
  ) {}

  traceInto(addresses: VirtualAddress[], most: number, pid: Pid): number {
    this.memories[pid] ??= new ProcessMemory(this.target, pid, this.code);
    return unwindInto(addresses, most, this.memories[pid], this.registersOf(pid));
  }

  isOwn(frame: SourceFrame): boolean {
    return isInUserCode(frame);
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
