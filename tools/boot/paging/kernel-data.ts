import { MIB } from "../../../kernel/core/config.ts";
import type { Address } from "../../../kernel/include/types.ts";
import type { Ledger } from "../../watch/check/ledger.ts";
import { isKernelVariable } from "../../watch/check/stray-accesses.ts";
import type { BootedKernel } from "../target.ts";

/** The clock's variables and the console's change at any time. */
const BUSY = /^(clktime|count1000|ctr1000?|preempt|Defer|ttytab|tty)$/;
const MOST_COMPARED = 4 * MIB;

/** A copy of a kernel's own variables and blocks, to see later how much a call has changed them. Xinu's tables are left out. */
export class KernelData {
  private readonly copies: ReadonlyMap<Address, Uint8Array>;

  constructor(
    private readonly target: BootedKernel,
    ledger: Ledger | undefined,
  ) {
    const { code, layout, ram } = target;
    const variables = code.elf.symbols.filter(
      ({ kind, name, address }) =>
        kind === "object" && address >= code.end && !BUSY.test(name) && !isKernelVariable(layout, address),
    );
    const blocks = (ledger?.liveBlocks() ?? []).filter(({ source }) => source === "getmem");
    const extents = [...variables, ...blocks.map(({ start, size }) => ({ address: start, size }))];
    const compared = extents.filter(
      ({ address, size }) => size <= MOST_COMPARED && ram.contains(address, size),
    );
    this.copies = new Map(compared.map(({ address, size }) => [address, ram.read(address, size).slice()]));
  }

  countChangedBits(): number {
    let bits = 0;
    for (const [address, old] of this.copies) {
      const now = this.target.ram.read(address, old.length);
      if (Buffer.compare(old, now) === 0) continue;
      for (let at = 0; at < old.length; at++)
        for (let changed = old[at] ^ now[at]; changed !== 0; changed &= changed - 1) bits++;
    }
    return bits;
  }
}
