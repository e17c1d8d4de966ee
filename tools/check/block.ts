// The checker's record of one allocation, and how messages speak of it.
import { NULLPROC } from "../../kernel/constants.ts";
import type { Allocator } from "../../kernel/events.ts";
import { namedPid } from "../../kernel/process/label.ts";
import type { Pid, PoolId } from "../../kernel/types.ts";
import type { KernelAllocator } from "../../kernel/unix/events.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { Site } from "../live/locator.ts";
import type { RelatedSite } from "../report/findings.ts";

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
  /** Part of it has been freed, which has been reported. */
  partlyFreed = false;
  /** It is in the high zone, so its address is no pointer. */
  isHigh = false;

  constructor(
    readonly source: Allocator | KernelAllocator | "getbuf",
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
    return Object.assign(new Block(this.source, this.start, this.size, this.limit), this);
  }
}

/** "a 16-byte buffer of pool 0". */
export function describeBlock(block: Block): string {
  const { size, source, pool, stackOf } = block;
  if (stackOf) return `the ${size}-byte stack of ${namedPid(stackOf.pid, stackOf.name)}`;
  const sized = `${/^(8|1[18](\d{3})*$)/.test(String(size)) ? "an" : "a"} ${size}-byte`;
  if (source === "getbuf") return `${sized} buffer of pool ${pool}`;
  if (source === "vgetmem") return `${sized} block of the private heap`;
  return `${sized} ${nounFor(block)}`;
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
