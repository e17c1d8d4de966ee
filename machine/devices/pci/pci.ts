// The PCI bus, and the two ways in which the CPU reaches its configuration space.
import type { AccessSize } from "../../mmu.ts";
import type { Board } from "../../pc/board.ts";
import type { Registers } from "../../pc/bus.ts";
import { byWords } from "../word-registers.ts";
import { config, MANY_FUNCTIONS, type PciFunction } from "./function.ts";

/** Where a function is: 8 bits for the bus, 5 for the device and 3 for the function. There is only bus 0. */
export type PciAddress = number;

const ADDRESS_PORT = 0xcf8;
const DATA_PORT = 0xcfc;
const ENABLED = 1 << 31;
const ADDRESS_BITS = ENABLED | 0xfffffc;
/** From here, each function has a page of physical addresses. */
const MMCONFIG = 0xe0000000;
const PAGE_SHIFT = 12;

export class Pci {
  private readonly functions = new Map<PciAddress, PciFunction>();
  /** What was last written to ADDRESS_PORT. */
  private selected = 0;

  constructor({ ports, memory }: Board) {
    // Narrower accesses to this port are for other parts of a chipset, which this one lacks.
    ports.attach(ADDRESS_PORT, 1, {
      read: (_, size) => (size === 4 ? this.selected : -1),
      write: (_, size, value): void => {
        if (size === 4) this.selected = value & ADDRESS_BITS;
      },
    });
    ports.attach(
      DATA_PORT,
      4,
      this.window((offset) => this.selection(offset)),
    );
    memory.attach(
      MMCONFIG,
      0x10000 << PAGE_SHIFT,
      this.window((offset) => [offset >>> PAGE_SHIFT, offset % (1 << PAGE_SHIFT)]),
    );
  }

  /** Plug in a device's function 0 before its others. */
  plug(device: number, number: number, added: PciFunction): void {
    this.functions.set((device << 3) | number, added);
    if (number > 0) this.functions.get(device << 3)?.define(config.header, MANY_FUNCTIONS, 0xffff);
  }

  /** In rising order. */
  get addresses(): PciAddress[] {
    return [...this.functions.keys()].sort((a, b) => a - b);
  }

  /** The bits above `size` bytes are not cleared. A function that is not there reads as all ones. */
  read(address: PciAddress, offset: number, size: AccessSize): number {
    const found = this.functions.get(address);
    return found ? byWords(found).read(offset, size) : -1;
  }

  write(address: PciAddress, offset: number, size: AccessSize, value: number): void {
    const found = this.functions.get(address);
    if (found) byWords(found).write(offset, size, value);
  }

  private selection(offset: number): [PciAddress, number] {
    const { selected } = this;
    return [selected & ENABLED ? (selected >> 8) & 0xffff : -1, (selected & 0xff) + offset];
  }

  /** `locate` gives the function, and the offset in its configuration, that an offset in the window stands for. */
  private window(locate: (offset: number) => [PciAddress, number]): Registers {
    return {
      read: (offset, size): number => this.read(...locate(offset), size),
      write: (offset, size, value): void => this.write(...locate(offset), size, value),
    };
  }
}
