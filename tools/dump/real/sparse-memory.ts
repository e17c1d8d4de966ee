import { MIB } from "../../../kernel/core/config.ts";
import { PAGE_SIZE, type PhysicalAddress, Ram } from "../../../machine/ram.ts";
import { UsageError } from "../../base/usage-error.ts";
import { isZero } from "../core/pages.ts";

const MOST_USED_BYTES = 512 * MIB;

/** Gathers a guest's memory without its zero pages, for which the host then needs no memory either. */
export class SparseMemory {
  private readonly pages: { address: PhysicalAddress; bytes: Uint8Array }[] = [];
  private usedBytes = 0;

  add(address: PhysicalAddress, bytes: Uint8Array): void {
    for (let offset = 0; offset < bytes.length; offset += PAGE_SIZE) {
      const page = bytes.subarray(offset, offset + PAGE_SIZE);
      if (isZero(page)) continue;
      this.usedBytes += page.length;
      if (this.usedBytes > MOST_USED_BYTES)
        throw new UsageError(`more than ${MOST_USED_BYTES / MIB} MiB of it is not zero, which is the limit`);
      this.pages.push({ address: address + offset, bytes: new Uint8Array(page) });
    }
  }

  toRam(size: number): Ram {
    const ram = allocate(size);
    for (const { address, bytes } of this.pages) ram.bytes.set(bytes, address);
    return ram;
  }
}

function allocate(size: number): Ram {
  try {
    return new Ram(size);
  } catch (cause) {
    throw new UsageError(`this computer has no room for its ${Math.ceil(size / MIB)} MiB of RAM`, { cause });
  }
}
