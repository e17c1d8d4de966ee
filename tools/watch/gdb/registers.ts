// A process's registers in the order of gdb's i386. Those of a process that is not running are in RAM.
import type { Kernel } from "../../../kernel/core/kernel.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { getpid } from "../../../kernel/process/proctab.ts";
import { CONTEXT_BYTES } from "../../../machine/cpu/context.ts";
import { Cpu } from "../../../machine/cpu/cpu.ts";
import { decodeFloat80, encodeFloat80 } from "../../../machine/cpu/float-formats.ts";
import { Mmu } from "../../../machine/mmu.ts";
import { PAGE_SIZE, Ram } from "../../../machine/ram.ts";

/** Byte offsets. The segment registers, and the x87's record of its last instruction, read as zeros. */
const layout = { eip: 32, eflags: 36, st: 64, fctrl: 144, fstat: 148, ftag: 152 } as const;
export const REGISTER_BYTES = 176;
const FLOAT_BYTES = 10;
const EMPTY_TAG = 3;
const EIGHT = [0, 1, 2, 3, 4, 5, 6, 7];

export class Registers {
  /** A CPU that never runs. A saved context is loaded into it, to be read or changed. */
  private readonly spareRam = new Ram(PAGE_SIZE);
  private readonly spare = new Cpu(
    this.spareRam,
    new Mmu(this.spareRam, { tlbEntries: 4, tlbTagged: false }),
  );

  constructor(private readonly kernel: Kernel) {}

  read(pid: Pid): Buffer {
    const { registers, eip, eflags, fpu } = this.cpuOf(pid);
    const bytes = Buffer.alloc(REGISTER_BYTES);
    let tags = 0;
    for (const i of EIGHT) {
      bytes.writeInt32LE(registers[i], i * WORD);
      bytes.set(
        new Uint8Array(encodeFloat80(fpu.get(i)).buffer, 0, FLOAT_BYTES),
        layout.st + i * FLOAT_BYTES,
      );
      if (!(fpu.inUse & (1 << i))) tags |= EMPTY_TAG << (2 * i);
    }
    bytes.writeUInt32LE(eip, layout.eip);
    bytes.writeUInt32LE(eflags, layout.eflags);
    bytes.writeUInt16LE(fpu.controlWord, layout.fctrl);
    bytes.writeUInt16LE(fpu.statusWord, layout.fstat);
    bytes.writeUInt16LE(tags, layout.ftag);
    return bytes;
  }

  write(pid: Pid, bytes: Buffer): void {
    const cpu = this.cpuOf(pid);
    const { fpu } = cpu;
    cpu.eip = bytes.readUInt32LE(layout.eip);
    cpu.eflags = bytes.readUInt32LE(layout.eflags);
    fpu.controlWord = bytes.readUInt16LE(layout.fctrl);
    fpu.statusWord = bytes.readUInt16LE(layout.fstat);
    for (const i of EIGHT) {
      cpu.registers[i] = bytes.readInt32LE(i * WORD);
      const st = bytes.subarray(layout.st + i * FLOAT_BYTES);
      fpu.set(i, decodeFloat80(st.readInt32LE(0), st.readInt32LE(WORD), st.readUInt16LE(2 * WORD)));
    }
    const tags = bytes.readUInt16LE(layout.ftag);
    for (const i of EIGHT) if (((tags >> (2 * i)) & EMPTY_TAG) === EMPTY_TAG) fpu.inUse &= ~(1 << i);

    if (cpu !== this.spare) return;
    cpu.saveContext(0);
    this.kernel.ram.write(this.kernel.map.ctxtab.at(pid), this.spareRam.read(0, CONTEXT_BYTES));
  }

  private cpuOf(pid: Pid): Cpu {
    const { ram, map, machine } = this.kernel;
    if (pid === getpid(this.kernel)) return machine.cpu;
    this.spareRam.write(0, ram.read(map.ctxtab.at(pid), CONTEXT_BYTES));
    this.spare.loadContext(0);
    return this.spare;
  }
}
