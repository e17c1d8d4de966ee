// The devices of the Intel Quark X1000, which is the chip on a Galileo board, in their places on its PCI bus.
import type { Board } from "../../pc/board.ts";
import type { Station } from "../ethernet/wire.ts";
import type { PciFunction } from "../pci/function.ts";
import type { Pci } from "../pci/pci.ts";
import type { Terminal } from "../terminal.ts";
import { LegacyBridge } from "./bridge.ts";
import { QuarkEthernet } from "./ethernet.ts";
import { addFlash } from "./flash.ts";
import { hostBridge } from "./sideband.ts";
import { quarkUart } from "./uart.ts";

const SLOT = { hostBridge: 0, peripherals: 20, legacyBridge: 31 } as const;
const [INTB, INTC] = [2, 3];

/** Some kernels map only the 4 MiB from 0x90000000 for devices, so every BAR lies there. */
export function addQuark(board: Board, pci: Pci, terminal: Terminal, peer: Station): void {
  const bridge = new LegacyBridge(board);
  const plug = (number: number, pin: number, peripheral: PciFunction): void => {
    bridge.connect(peripheral, pin);
    pci.plug(SLOT.peripherals, number, peripheral);
  };
  pci.plug(SLOT.hostBridge, 0, hostBridge(board));
  pci.plug(SLOT.legacyBridge, 0, bridge.pci);
  // The real first UART is function 1. Ours is 0, in place of the SD controller, since a scan needs a function 0.
  plug(0, INTB, quarkUart(board, 0x9000f000, terminal));
  plug(5, INTB, quarkUart(board, 0x9000b000, terminal));
  plug(6, INTC, new QuarkEthernet(board, 0x90002000, peer).pci);
  addFlash(board.memory);
}
