import type { Pid } from "../../../kernel/include/types.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import type { Watcher } from "../../../machine/watchers.ts";
import type { LiveTarget } from "../../state/target.ts";

/** For writes, reads, or both. These are the protocol's names. */
export type WatchKind = "watch" | "rwatch" | "awatch";

interface WatchHit {
  readonly kind: WatchKind;
  readonly address: VirtualAddress;
  readonly pid: Pid;
}

interface Watchpoint {
  readonly kind: WatchKind;
  readonly address: VirtualAddress;
  readonly length: number;
  /** For a watch on writes to memory that all processes share: its bytes when last seen. */
  seen?: Buffer;
}

/** Notices accesses to the ranges that gdb watches. */
export class Watchpoints implements Watcher {
  /** The first hit that gdb has not been told of. */
  hit: WatchHit | undefined;
  private points: Watchpoint[] = [];

  constructor(private readonly target: LiveTarget) {
    target.machine.mmu.addWatcher(this);
  }

  add(kind: WatchKind, address: VirtualAddress, length: number): void {
    this.remove(kind, address, length);
    this.points.push({ kind, address, length });
  }

  remove(kind: WatchKind, address: VirtualAddress, length: number): void {
    this.points = this.points.filter(
      (point) => point.kind !== kind || point.address !== address || point.length !== length,
    );
    this.target.machine.mmu.shortcuts.forgetAll();
  }

  clear(): void {
    this.points = [];
    this.target.machine.mmu.shortcuts.forgetAll();
  }

  /** No region runs while there is a watchpoint, so regions need not be made to notice the stack. */
  get ignoresStack(): boolean {
    return !this.watches();
  }

  watches(): boolean {
    return this.points.length > 0;
  }

  access(start: VirtualAddress, size: number, write: boolean): void {
    for (const { kind, address, length } of this.points)
      if (start < address + length && address < start + size && kind !== (write ? "rwatch" : "watch"))
        this.hit ??= { kind, address: Math.max(start, address), pid: this.target.currentPid };
  }

  /** Takes the watched bytes as they are now, for `noticeKernelWrites` to compare with. */
  remember(): void {
    const { ram, memory } = this.target;
    for (const point of this.points)
      if (point.kind !== "rwatch" && point.address + point.length <= Math.min(memory.privateStart, ram.size))
        point.seen = Buffer.from(ram.read(point.address, point.length));
  }

  /** The kernel writes its own structures without the MMU, so only a change of value shows that it has. */
  noticeKernelWrites(pid: Pid): void {
    for (const { kind, address, length, seen } of this.points)
      if (seen && !seen.equals(this.target.ram.read(address, length))) this.hit ??= { kind, address, pid };
  }
}
