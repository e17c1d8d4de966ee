// A process's registers in the order of gdb's i386.

import { WORD } from "../../../kernel/include/layouts.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { decodeFloat80, encodeFloat80 } from "../../../machine/cpu/float-formats.ts";
import type { LiveTarget } from "../../state/target.ts";

/** Byte offsets. The segment registers, and the x87's record of its last instruction, read as zeros. */
const layout = { eip: 32, eflags: 36, st: 64, fctrl: 144, fstat: 148, ftag: 152 } as const;
export const REGISTER_BYTES = 176;
const FLOAT_BYTES = 10;
const EMPTY_TAG = 3;
const EIGHT = [0, 1, 2, 3, 4, 5, 6, 7];

export function readRegisters(target: LiveTarget, pid: Pid): Buffer {
  const { registers, eip, eflags, fpu } = target.cpuOf(pid);
  const bytes = Buffer.alloc(REGISTER_BYTES);
  let tags = 0;
  for (const i of EIGHT) {
    bytes.writeInt32LE(registers[i], i * WORD);
    bytes.set(new Uint8Array(encodeFloat80(fpu.get(i)).buffer, 0, FLOAT_BYTES), layout.st + i * FLOAT_BYTES);
    if (!(fpu.inUse & (1 << i))) tags |= EMPTY_TAG << (2 * i);
  }
  bytes.writeUInt32LE(eip, layout.eip);
  bytes.writeUInt32LE(eflags, layout.eflags);
  bytes.writeUInt16LE(fpu.controlWord, layout.fctrl);
  bytes.writeUInt16LE(fpu.statusWord, layout.fstat);
  bytes.writeUInt16LE(tags, layout.ftag);
  return bytes;
}

export function writeRegisters(target: LiveTarget, pid: Pid, bytes: Buffer): void {
  const cpu = target.cpuOf(pid);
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

  target.saveCpu(pid, cpu);
}
