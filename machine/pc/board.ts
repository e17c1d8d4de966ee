import type { Cpu } from "../cpu/cpu.ts";
import type { PhysicalAddress, Ram } from "../ram.ts";
import type { Bus } from "./bus.ts";
import type { Clock } from "./clock.ts";

/** Raises or lowers one of the interrupt lines. */
export type InterruptLine = (isRaised: boolean) => void;

/** All that a device is plugged into. */
export interface Board {
  /** For a device that reads and writes memory itself. An access beyond it throws, so ask `contains` first. */
  readonly ram: Ram;
  readonly ports: Bus;
  /** The physical addresses beyond RAM. */
  readonly memory: Bus;
  readonly clock: Clock;
  /** A new connection to an IRQ. The IRQ is raised while any of its connections is. */
  line(irq: number): InterruptLine;
  /** Makes a far call to `address` in low RAM run `service`, which may change the registers, and then return. */
  firmware(address: PhysicalAddress, service: (cpu: Cpu) => void): void;
}
