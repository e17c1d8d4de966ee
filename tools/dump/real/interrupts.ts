// Finds an interrupt on a stack in a dump, by the three words that the CPU pushed: EIP, CS and EFLAGS.

import { WORD } from "../../../kernel/include/layouts.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import type { FrameRules } from "../../state/frame-rules.ts";
import type { KernelStacks } from "../../state/kernel-unwinder.ts";
import { LARGEST_STUB_FRAME } from "../../state/kernel-unwinder.ts";
import type { Registers } from "../../state/unwind.ts";
import { indices } from "./evidence.ts";

const PUSHED = { cs: 4, eflags: 8, end: 12 } as const;
const PUSHAL = { esp: 12, end: 32 } as const;
/** The bits of EFLAGS that never change, and their values. */
const FIXED_FLAGS = { mask: 0xffc0802a, value: 2 } as const;
/** The bits that a selector may have, if it is of ring 0 and in a GDT of up to 32 entries. */
const SELECTOR_BITS = 0xf8;

export class StackedInterrupts {
  constructor(
    private readonly memory: Pick<KernelStacks, "word" | "isCode">,
    private readonly rules: FrameRules,
  ) {}

  isStub(eip: VirtualAddress, esp: VirtualAddress): boolean {
    return this.rules.endsInterrupt(eip) || this.frameOverPushal(eip, esp) !== undefined;
  }

  interrupted({ eip, esp, ebp }: Registers, slot: VirtualAddress): Registers | undefined {
    const { memory } = this;
    // The stub was entered with ESP at `slot`, which holds the error code if there is one. A stub that shares its
    // end with others, as those of Xinu's panics do, has pushed more than its own instructions show.
    const entered = this.rules.endsInterrupt(eip) ? [slot, slot + WORD] : [];
    const nearby = indices(LARGEST_STUB_FRAME / WORD).map((index) => esp + index * WORD);
    const frame =
      this.frameOverPushal(eip, esp) ??
      [...entered, ...nearby].find((at) => at >= esp && this.isFrame(at) && memory.isCode(memory.word(at))) ??
      entered.find((at) => at >= esp && this.isFrame(at));
    if (frame === undefined) return undefined;
    const hasOwnFrame = ebp >= esp && ebp < frame;
    return { eip: memory.word(frame), esp: frame + PUSHED.end, ebp: hasOwnFrame ? memory.word(ebp) : ebp };
  }

  private isFrame(at: VirtualAddress): boolean {
    const selector = this.memory.word(at + PUSHED.cs) & 0xffff;
    const flags = this.memory.word(at + PUSHED.eflags);
    return (
      selector !== 0 && (selector & ~SELECTOR_BITS) === 0 && (flags & FIXED_FLAGS.mask) === FIXED_FLAGS.value
    );
  }

  /** With no instructions to go by, a stub like Xinu's own is known by the ESP that its `pushal` saved. */
  private frameOverPushal(eip: VirtualAddress, esp: VirtualAddress): VirtualAddress | undefined {
    const { memory } = this;
    const frame = esp + PUSHAL.end;
    const isSaved = this.rules.isMissing(eip) && memory.word(esp + PUSHAL.esp) === frame;
    return isSaved && memory.isCode(memory.word(frame)) ? frame : undefined;
  }
}
