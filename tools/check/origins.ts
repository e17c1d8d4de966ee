// Blocks lie side by side, so an address alone cannot tell a use of one from an overflow of its neighbour.
// This finds the block that a pointer was derived from, in the cases where that is certain.
import { observe } from "../../kernel/events.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { WORD } from "../../kernel/layouts.ts";
import { getpid } from "../../kernel/process/proctab.ts";
import { EBP } from "../../machine/cpu/registers.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import { peekWord } from "../live/peek.ts";
import type { Code } from "../run/program.ts";
import type { Block } from "./block.ts";
import type { Ledger } from "./ledger.ts";
import { pointerSlots, type Slot } from "./pointer-slots.ts";

/** The pointers that an instruction may be working from. */
interface Sources {
  readonly reads: readonly Slot[];
  readonly writes: readonly Slot[];
  /** A library function only goes upward from its argument, so that may point anywhere in a block. */
  readonly inLibrary: boolean;
}

const FIRST: Slot = { base: "frame", offset: 2 * WORD };
const SECOND: Slot = { base: "frame", offset: 3 * WORD };
const NOTHING: Sources = { reads: [], writes: [], inLibrary: false };

/** The arguments that each function of libxc reads from. They all write to their first. */
const LIBRARY_READS = new Map<string, readonly Slot[]>([
  ...["memset", "bzero", "strlen", "strnlen", "strchr", "strrchr", "fputs"].map(
    (name) => [name, [FIRST]] as const,
  ),
  ...["memcpy", "memmove", "strcpy", "strncpy"].map((name) => [name, [SECOND]] as const),
  ...["memcmp", "strcmp", "strncmp", "strncat", "strstr"].map((name) => [name, [FIRST, SECOND]] as const),
]);

export class Origins {
  private readonly sources = new Map<VirtualAddress, Sources>();
  private readonly functions = new Map<VirtualAddress, Map<VirtualAddress, readonly Slot[]>>();
  private stringStart = 0;
  private stringByte = -1;

  constructor(
    private readonly kernel: Kernel,
    private readonly ledger: Ledger,
    private readonly code: Code | undefined,
  ) {
    observe(kernel.on, {
      inString: (start, address): void => {
        this.stringStart = start;
        this.stringByte = address;
      },
    });
  }

  /** The live block that the access in progress started from, if it has left that. `reached` is where it landed. */
  strayedFrom(address: VirtualAddress, write: boolean, reached: Block | undefined): Block | undefined {
    if (address === this.stringByte) {
      this.stringByte = -1;
      return reached?.holds(this.stringStart) ? undefined : this.liveBlockAt(this.stringStart);
    }

    const { reads, writes, inLibrary } = this.sourcesAt(this.kernel.machine.cpu.eip);
    let origin: Block | undefined;
    for (const slot of write ? writes : reads) {
      const pointer = this.read(slot);
      if (inLibrary && pointer > address) continue;
      if (reached?.live && reached.holds(pointer) && address < reached.start) return reached;
      // A pointer just past the end of a live block is a proper way back into it.
      if (reached && (reached.holds(pointer) || (reached.live && pointer === reached.end && !inLibrary)))
        return undefined;
      const block = this.liveBlockAt(pointer);
      if (block && (inLibrary || pointer === block.start) && pointer > (origin?.start ?? -1)) origin = block;
    }
    return origin;
  }

  private liveBlockAt(pointer: VirtualAddress): Block | undefined {
    const block = this.ledger.blockAt(pointer);
    return block?.live && block.holds(pointer) ? block : undefined;
  }

  private read({ base, offset }: Slot): number {
    const { kernel } = this;
    const from =
      base === "frame" ? kernel.machine.cpu.registers[EBP] : base === "absolute" ? 0 : this.read(base);
    return peekWord(kernel, getpid(kernel), (from + offset) >>> 0) ?? 0;
  }

  private sourcesAt(eip: VirtualAddress): Sources {
    let sources = this.sources.get(eip);
    if (!sources) {
      sources = this.findSources(eip);
      this.sources.set(eip, sources);
    }
    return sources;
  }

  private findSources(eip: VirtualAddress): Sources {
    const found = this.code?.symbolizer.functionAt(eip);
    if (!this.code || !found || !this.kernel.ram.contains(found.address, found.size)) return NOTHING;
    const symbol = this.code.elf.symbol(found.name);
    if (symbol?.weak && symbol.address === found.address) {
      const reads = LIBRARY_READS.get(found.name);
      return reads ? { reads, writes: [FIRST], inLibrary: true } : NOTHING;
    }
    // An optimiser may reach one block from another's address, so only its plain code can be trusted.
    if (!this.code.unoptimized) return NOTHING;

    const known =
      this.functions.get(found.address) ??
      pointerSlots(this.kernel.ram.read(found.address, found.size), found.address);
    this.functions.set(found.address, known);
    const slots = known.get(eip) ?? [];
    return { reads: slots, writes: slots, inLibrary: false };
  }
}
