import { WORD } from "../../../../kernel/include/layouts.ts";
import type { Address } from "../../../../kernel/include/types.ts";
import type { Site } from "../../../findings/site.ts";
import type { Bounds } from "../../../state/free-list.ts";
import type { LiveTarget } from "../../../state/target.ts";
import type { Access } from "../access.ts";
import type { Culprit } from "./verifier.ts";

/** The bytes that one instruction wrote in a row, as in a loop that fills a block. */
interface Write extends Bounds {
  end: Address;
  readonly eip: Address;
  readonly site: Site;
}

/** A call may run without end, so only this many of its writes are recorded. */
const MOST_WRITES = 10_000;

/** What one call of a replacement has written to the heap and to the kernel's variables. */
export class Writes {
  readonly all: Write[] = [];

  constructor(private readonly target: LiveTarget) {}

  get isComplete(): boolean {
    return this.all.length < MOST_WRITES;
  }

  add({ address, size }: Access): void {
    const { eip } = this.target.machine.cpu;
    const last = this.all.at(-1);
    if (this.target.code && last?.eip === eip && last.end === address) last.end += size;
    else if (this.isComplete)
      this.all.push({ start: address, end: address + size, eip, site: this.target.site() });
  }

  /** The write that gave a word its wrong value, if that is certain. */
  blamedFor({ address, isSum }: Culprit): Site | undefined {
    if (!this.isComplete) return undefined;
    const writes = this.all.filter(({ start, end }) => start < address + WORD && end > address);
    return isSum && writes.length > 1 ? undefined : writes.at(-1)?.site;
  }
}
