// The devices on the PCI bus, and the network behind them. A kernel finds those that it knows, and ignores the rest.
import { E1000 } from "../devices/ethernet/e1000.ts";
import { addPciBios } from "../devices/pci/bios.ts";
import { Pci } from "../devices/pci/pci.ts";
import { Peer } from "../devices/peer/peer.ts";
import { addQuark } from "../devices/quark/quark.ts";
import type { Terminal } from "../devices/terminal.ts";
import type { Board } from "./board.ts";

/** PCI devices share their IRQs, so the firmware makes 10 and 11 level-triggered. */
const LEVEL_TRIGGERED = { port: 0x4d1, irqs: 0x0c } as const;

export function addPciDevices(board: Board, terminal: Terminal): void {
  const pci = new Pci(board);
  const peer = new Peer(board.clock);
  board.ports.write(LEVEL_TRIGGERED.port, 1, LEVEL_TRIGGERED.irqs);
  addPciBios(board, pci);
  pci.plug(3, 0, new E1000(board, peer).pci);
  addQuark(board, pci, terminal, peer);
}
