// gdb's reads and writes of a process's memory.

import type { Pid } from "../../../kernel/include/types.ts";
import { entryBase, type VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_OFFSET, PAGE_SIZE } from "../../../machine/ram.ts";
import type { LiveTarget } from "../../state/target.ts";

/** The bytes up to the first that the process does not have. */
export function readMemory(target: LiveTarget, pid: Pid, address: VirtualAddress, length: number): Buffer {
  const parts: Uint8Array[] = [];
  for (const [at, count] of pieces(address, length)) {
    const page = target.pageAt(pid, entryBase(at));
    if (!page) break;
    parts.push(page.subarray(at & PAGE_OFFSET, (at & PAGE_OFFSET) + count));
  }
  return Buffer.concat(parts);
}

/** Writes all of the bytes or none, and says which. */
export function writeMemory(
  target: LiveTarget,
  pid: Pid,
  address: VirtualAddress,
  bytes: Uint8Array,
): boolean {
  const writes = pieces(address, bytes.length).map(([at, count]) =>
    target.planWrite(pid, at, bytes.subarray(at - address, at - address + count)),
  );
  if (writes.includes(undefined)) return false;
  for (const write of writes) write?.();
  return true;
}

/** Cuts a range at the ends of pages. */
function pieces(address: VirtualAddress, length: number): [address: VirtualAddress, count: number][] {
  const cut: [VirtualAddress, number][] = [];
  for (let at = address; at < address + length; ) {
    const count = Math.min(PAGE_SIZE - (at & PAGE_OFFSET), address + length - at);
    cut.push([at, count]);
    at += count;
  }
  return cut;
}
