import { MOST_FRAMES } from "../../findings/site.ts";
import type { Registers, Unwindable } from "../../state/unwind.ts";

/**
 * From the frame of a handler: its dispatcher ran pushal, just below the eip, cs and flags that the CPU
 * pushed, and then called it.
 */
const HANDLER_FRAME = { returnAddress: 4, ebp: 16, esp: 20, eip: 40, end: 52 } as const;

interface Interrupt {
  /** Where the handler returns to. */
  readonly dispatcher: number;
  readonly stopped: Registers;
}

/** The innermost interrupt on a chain of frames, known by the esp that pushal saved. */
export function findInterrupt(memory: Unwindable, ebp: number): Interrupt | undefined {
  for (let frame = ebp, depth = 0; depth < MOST_FRAMES; depth++) {
    const read = (offset: number): number => memory.word(frame + offset) ?? 0;
    const eip = read(HANDLER_FRAME.eip);
    if (read(HANDLER_FRAME.esp) === frame + HANDLER_FRAME.eip && memory.isCode(eip)) {
      const stopped = { eip, ebp: read(HANDLER_FRAME.ebp), esp: frame + HANDLER_FRAME.end };
      return { dispatcher: read(HANDLER_FRAME.returnAddress), stopped };
    }
    if (read(0) <= frame) break;
    frame = read(0);
  }
  return undefined;
}
