// Follows the calls of a booted kernel's own functions by probes at their entries and returns. No byte of it changes.

import { WORD } from "../../kernel/include/layouts.ts";
import type { Pid } from "../../kernel/include/types.ts";
import { EAX, ESP } from "../../machine/cpu/registers.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { Code, LiveTarget } from "../state/target.ts";
import { functionNamed } from "./kernel-file.ts";

export interface Call {
  readonly name: string;
  readonly entry: VirtualAddress;
  /** Where its return address lies. Its arguments follow. */
  readonly slot: VirtualAddress;
  /** Its follower may set these. The second is for when the process loses the CPU within the call. */
  onReturn: ((result: number) => void) | undefined;
  onSwitch: (() => void) | undefined;
}

/** Told of each call as it begins. */
export type Follower = (call: Call) => void;

/** No honest kernel nests them this deeply. */
const DEEPEST = 256;

export class Calls {
  /** The call whose follower is being told of its return. */
  returning: Call | undefined = undefined;
  private readonly entries = new Map<VirtualAddress, { name: string; follower: Follower }>();
  private readonly probed = new Set<VirtualAddress>();
  /** By pid, the calls that have begun and not returned, outermost first. */
  private readonly open: (Call[] | undefined)[] = [];

  constructor(
    private readonly target: Pick<LiveTarget, "machine" | "currentPid" | "wordAt">,
    private readonly code: Code,
  ) {}

  /** It does nothing if the kernel has no such function, or if that is followed already. */
  follow(name: string, follower: Follower): void {
    const entry = functionNamed(this.code, name);
    if (entry === undefined || this.entries.has(entry)) return;
    this.entries.set(entry, { name, follower });
    this.probe(entry);
  }

  isEntry(address: VirtualAddress): boolean {
    return this.entries.has(address);
  }

  /** The open calls of the current process, outermost first. A call is among them while its follower is told of it. */
  get nested(): readonly Call[] {
    return this.open[this.target.currentPid] ?? [];
  }

  /** A function may change its parameters, so they are best read as it is entered. */
  argument({ slot }: Pick<Call, "slot">, index: number): number {
    return this.target.wordAt(this.target.currentPid, slot + WORD * (index + 1)) ?? 0;
  }

  /** The same, for a probe at a function's first instruction. */
  argumentAtEntry(index: number): number {
    return this.argument({ slot: this.target.machine.cpu.registers[ESP] >>> 0 }, index);
  }

  /** For a pid that is about to be used again. */
  forget(pid: Pid): void {
    this.open[pid] = undefined;
  }

  private probe(address: VirtualAddress): void {
    if (this.probed.has(address)) return;
    this.probed.add(address);
    this.target.machine.cpu.addProbe(address, () => this.arrive(address));
  }

  private arrive(address: VirtualAddress): void {
    const { target } = this;
    const { registers } = target.machine.cpu;
    const [pid, esp] = [target.currentPid, registers[ESP] >>> 0];
    this.open[pid] ??= [];
    const open = this.open[pid];
    // A jump from one function to the next makes two calls that end together.
    for (let call = open.at(-1); call?.slot === esp - WORD; call = open.at(-1)) {
      this.returning = call;
      call.onReturn?.(registers[EAX]);
      this.returning = undefined;
      open.pop();
    }

    const entry = this.entries.get(address);
    const last = open.at(-1);
    if (!entry || open.length === DEEPEST || (last?.slot === esp && last.name === entry.name)) return;
    const call = { name: entry.name, entry: address, slot: esp, onReturn: undefined, onSwitch: undefined };
    const returnAddress = target.wordAt(pid, esp) ?? 0;
    if (returnAddress >= this.code.start && returnAddress < this.code.end) this.probe(returnAddress);
    open.push(call);
    entry.follower(call);
  }
}
