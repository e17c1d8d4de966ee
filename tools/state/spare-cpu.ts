import { CONTEXT_BYTES } from "../../machine/cpu/context.ts";
import { Cpu } from "../../machine/cpu/cpu.ts";
import { Mmu } from "../../machine/mmu.ts";
import { PAGE_SIZE, Ram } from "../../machine/ram.ts";

/** A CPU that never runs. It holds the registers of a process that is not running, to be read or changed. */
export class SpareCpu {
  private readonly ram = new Ram(PAGE_SIZE);
  readonly cpu = new Cpu(this.ram, new Mmu(this.ram, { tlbEntries: 4, tlbTagged: false }));

  load(context: Uint8Array): Cpu {
    this.ram.write(0, context);
    this.cpu.loadContext(0);
    return this.cpu;
  }

  get context(): Uint8Array {
    this.cpu.saveContext(0);
    return this.ram.read(0, CONTEXT_BYTES);
  }
}
