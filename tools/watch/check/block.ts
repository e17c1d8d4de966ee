// The checker's record of one allocation, and how messages speak of it.

import type { Allocator } from "../../../kernel/core/events.ts";
import { NULLPROC } from "../../../kernel/include/constants.ts";
import type { Pid, PoolId } from "../../../kernel/include/types.ts";
import { namedPid } from "../../../kernel/process/label.ts";
import type { KernelAllocator, MallocCall } from "../../../kernel/unix/events.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import type { Identity } from "../../../machine/shadow/rules.ts";
import { sized } from "../../base/text/wording.ts";
import type { RelatedSite } from "../../findings/findings.ts";
import type { Site } from "../../findings/site.ts";

export class Block {
  /** Whether the program may use it. */
  live = true;
  /** Missing for a buffer that has never been handed out. */
  allocatedAt: Site | undefined = undefined;
  freedAt: Site | undefined = undefined;
  /** When it was last allocated or freed, by the ledger's clock. */
  changed = 0;
  pool: PoolId | undefined = undefined;
  /** The process that runs on it, or did. */
  stackOf: { readonly pid: Pid; readonly name: string; ended: boolean } | undefined = undefined;
  /** When it was allocated, by the same clock. Its parts, and its copies after a fork, have the same. */
  serial = 0;
  /** What pointers to it carry, if the program has been given any. */
  identity: Identity = 0;
  /** How much of its start has been in another block. */
  reusedBytes = 0;
  /** How much of its start calloc or realloc has given a value. */
  setBytes = 0;
  /** The program's own allocator wrote in it as it handed it out. */
  isFilled = false;
  /** A wrong free has taken some or all of it. That has been reported, so what follows from it is not. */
  isWronglyFreed = false;
  /** It is in the high zone, so its address is no pointer. */
  isHigh = false;

  constructor(
    readonly source: Allocator | KernelAllocator | MallocCall | "getbuf",
    readonly start: VirtualAddress,
    /** The bytes that may be used: those asked for, except that a stack may use its padding. */
    readonly size: number,
    /** One past its padding. */
    readonly limit: VirtualAddress,
  ) {}

  get end(): VirtualAddress {
    return this.start + this.size;
  }

  holds(address: VirtualAddress, size = 1): boolean {
    return address >= this.start && address + size <= this.end;
  }

  copy(): Block {
    return this.part(this.start, this.limit);
  }

  /** A record of as much of it as lies in a range. */
  part(from: VirtualAddress, to: VirtualAddress): Block {
    const [start, limit] = [Math.max(this.start, from), Math.min(this.limit, to)];
    const part = new Block(this.source, start, Math.max(Math.min(this.end, limit) - start, 0), limit);
    part.live = this.live;
    part.allocatedAt = this.allocatedAt;
    part.freedAt = this.freedAt;
    part.changed = this.changed;
    part.pool = this.pool;
    part.stackOf = this.stackOf;
    part.serial = this.serial;
    part.identity = this.identity;
    part.isWronglyFreed = this.isWronglyFreed;
    part.isHigh = this.isHigh;
    return part;
  }
}

/** "a 16-byte buffer of pool 0". */
export function describeBlock(block: Block): string {
  const { size, source, pool, stackOf } = block;
  if (stackOf) return `the ${size}-byte stack of ${namedPid(stackOf.pid, stackOf.name)}`;
  if (source === "getbuf") return `${sized(size)} buffer of pool ${pool}`;
  if (source === "vgetmem") return `${sized(size)} block of the private heap`;
  return `${sized(size)} ${nounFor(block)}`;
}

export function nounFor({ source }: Block): string {
  if (source === "getbuf") return "buffer";
  if (source === "kmem_cache_alloc") return "object";
  return source === "getstk" ? "stack" : "block";
}

/** Where a block was allocated and, if it has been, freed. */
export function historyOf(block: Block, subject = `the ${nounFor(block)}`): RelatedSite[] {
  const { allocatedAt, freedAt, stackOf, source } = block;
  const history: RelatedSite[] = [];
  // The null process allocates only while booting, which is at no line of the program.
  if (allocatedAt && allocatedAt.pid !== NULLPROC)
    history.push({ message: `${subject} came from ${stackOf ? "create" : source}`, site: allocatedAt });
  if (freedAt && !block.live)
    history.push({
      message: stackOf?.ended ? "it was freed when its process ended" : "it was freed",
      site: freedAt,
    });
  return history;
}
