// Which page faults a booted kernel is handling, and whether its handler is getting anywhere.

import { hex } from "../../../kernel/include/hex.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { allows } from "../../../machine/access-rights.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { entryBase, UNMAPPED, walk } from "../../../machine/page-table.ts";
import type { Taken } from "../../../machine/pc/cpu/gates.ts";
import type { Observation } from "../../findings/findings.ts";
import type { BootedKernel } from "../target.ts";
import { pageName } from "./records.ts";

/** The same fault, this many times over, ends the run. A handler that lets others run may be waiting for a frame. */
const MOST_REPEATS = { alone: 50, afterOthers: 5000 } as const;

interface OpenFault {
  readonly taken: Taken;
  readonly address: VirtualAddress;
  readonly write: boolean;
}

/** The latest fault of a process, and how often it has come again with nothing done in between. */
interface Streak {
  readonly eip: VirtualAddress;
  readonly registers: Int32Array;
  address: VirtualAddress;
  wasResolved: boolean;
  repeats: number;
  switches: number;
}

export class PageFaults {
  count = 0;
  onBegin: (() => void) | undefined;
  onEnd: ((address: VirtualAddress) => void) | undefined;
  /** Both by pid. */
  private readonly open: (OpenFault[] | undefined)[] = [];
  private readonly streaks: (Streak | undefined)[] = [];
  private switches = 0;

  /** `giveUp` ends the run. */
  constructor(
    private readonly target: BootedKernel,
    private readonly giveUp: (cause: Observation) => never,
  ) {
    const forget = (pid: Pid): void => {
      this.open[pid] = this.streaks[pid] = undefined;
    };
    target.listen({ created: forget, switched: (): void => void this.switches++ });
  }

  /** Whether the current process is in the handler. */
  get isOpen(): boolean {
    return (this.open[this.target.currentPid]?.length ?? 0) > 0;
  }

  begin(taken: Taken): void {
    const { target } = this;
    const { cr2: address, faultWasWrite: write } = target.machine.mmu;
    this.count++;
    this.noteRepeat(taken, address);
    // A handler that has left by some way other than `iret` has been passed by the stack.
    const outer = this.open[target.currentPid]?.filter((fault) => fault.taken.esp > taken.esp) ?? [];
    this.open[target.currentPid] = [...outer.slice(-1), { taken, address, write }];
    target.on.pageFault?.(address, write);
    this.onBegin?.();
  }

  /** `eip` is where the handler is returning to. */
  end(taken: Taken, eip: VirtualAddress): void {
    const { currentPid, machine } = this.target;
    const open = this.open[currentPid] ?? [];
    const fault = open.find((each) => each.taken === taken);
    if (!fault) return;
    this.open[currentPid] = open.slice(0, open.indexOf(fault));
    const streak = this.streaks[currentPid];
    if (streak) streak.wasResolved = allows(machine.mmu.entryInTables(fault.address), fault.write);
    if (eip !== taken.eip) this.streaks[currentPid] = undefined;
    this.onEnd?.(fault.address);
  }

  private noteRepeat(taken: Taken, address: VirtualAddress): void {
    const { currentPid, machine } = this.target;
    const { registers } = machine.cpu;
    const last = this.streaks[currentPid];
    const isSame =
      last?.eip === taken.eip && last.registers.every((value, index) => value === registers[index]);
    // A loop may well fault at one address again and again, if it unmaps the page each time round.
    if (!isSame || (last.wasResolved && last.address === address)) {
      const streak = {
        eip: taken.eip,
        registers: registers.slice(),
        address,
        wasResolved: false,
        repeats: 0,
        switches: this.switches,
      };
      this.streaks[currentPid] = streak;
      return;
    }
    if (++last.repeats >= MOST_REPEATS[last.switches === this.switches ? "alone" : "afterOthers"])
      this.giveUp({ ...this.diagnosis(address, last), site: this.target.siteOf(taken) });
    last.address = address;
  }

  private diagnosis(address: VirtualAddress, { repeats, wasResolved, address: other }: Streak): Observation {
    const { ram, tableFormat, machine, currentPid } = this.target;
    const { cr3 } = machine.mmu;
    const entry = walk(ram, tableFormat, cr3, address);
    let why = `the entry for it, at ${hex(entry)}, is ${hex(ram.contains(entry, WORD) ? ram.u32(entry) : 0)}, which is not present`;
    if (entry === UNMAPPED) why = `the directory in CR3, at ${hex(cr3)}, has no table for that address`;
    else if (machine.mmu.faultWasProtection) why = "the page is present, but it or its table is read-only";
    if (wasResolved)
      why = `the instruction also needs the page at ${hex(entryBase(other))}, and each fault evicts the other page`;
    return {
      kind: "unresolved-fault",
      message: `the page-fault handler has returned ${repeats} times without resolving the fault at ${hex(address)}, in ${pageName(this.target, { address, pid: currentPid })}`,
      address,
      notes: [why, "the instruction would go on faulting for ever"],
    };
  }
}
