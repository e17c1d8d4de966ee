// One of the Quark's serial ports: a 16550 on the PCI bus, whose registers are in memory and 4 bytes apart.
import type { Board } from "../../pc/board.ts";
import { INTEL, PciFunction } from "../pci/function.ts";
import type { Terminal } from "../terminal.ts";
import { Uart } from "../uart.ts";

const IDENTITY = { vendor: INTEL, device: 0x0936, kind: 0x070002 } as const;
const SPACING = 4;
const REGISTERS = 8;

export function quarkUart(board: Board, address: number, terminal: Terminal): PciFunction {
  const pci = new PciFunction(board, IDENTITY);
  const uart = new Uart(terminal, pci.interrupt);
  const isRegister = (offset: number): boolean => offset % SPACING === 0 && offset < SPACING * REGISTERS;
  pci.addBar(0, {
    space: "memory",
    address,
    length: 0x1000,
    registers: {
      read: (offset) => (isRegister(offset) ? uart.read(offset / SPACING) : 0),
      write: (offset, _, value): void => {
        if (isRegister(offset)) uart.write(offset / SPACING, 1, value & 0xff);
      },
    },
  });
  return pci;
}
