// The Quark's host bridge, through which a kernel sends messages to the other units of the chip. A kernel uses it to
// lift the firmware's guards on memory. There are none here, so a unit's registers only keep what is written.
import type { Board } from "../../pc/board.ts";
import { INTEL, PciFunction } from "../pci/function.ts";

const IDENTITY = { vendor: INTEL, device: 0x0958, kind: 0x060000 } as const;
/** In the configuration. A message has an operation in its top byte, and then a byte each for a unit and a register. */
const MESSAGE = 0xd0;
const DATA = 0xd4;
const READS = [0x02, 0x06, 0x10];
const WRITES = [0x03, 0x07, 0x11];

export function hostBridge(board: Board): PciFunction {
  const bridge = new PciFunction(board, IDENTITY);
  const registers = new Map<number, number>();
  for (const offset of [MESSAGE, DATA]) bridge.define(offset, 0, -1);
  bridge.onWrite = (offset): void => {
    if (offset !== MESSAGE) return;
    const message = bridge.readWord(MESSAGE);
    const [operation, register] = [message >>> 24, (message >> 8) & 0xffff];
    if (READS.includes(operation)) bridge.define(DATA, registers.get(register) ?? 0, -1);
    if (WRITES.includes(operation)) registers.set(register, bridge.readWord(DATA));
  };
  return bridge;
}
