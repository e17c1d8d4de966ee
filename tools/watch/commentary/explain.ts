// `run --explain`: a running commentary on blocking and paging.
import { type Listeners, observe } from "../../../kernel/core/events.ts";
import type { Kernel } from "../../../kernel/core/kernel.ts";
import { hex } from "../../../kernel/include/hex.ts";
import { pageOf } from "../../../kernel/paging/frames.ts";
import { globalClock } from "../../../kernel/paging/policies/global-clock.ts";
import { processLabel } from "../../../kernel/process/label.ts";
import { getpid } from "../../../kernel/process/proctab.ts";
import { PAGE_SHIFT } from "../../../machine/ram.ts";
import { describeProcess } from "../../state/waits.ts";
import { unixStory } from "./unix-story.ts";

export function explain(kernel: Kernel, say: (line: string) => void): void {
  const { ram } = kernel;
  const blocked = new Set<number>();

  observe(kernel.on, {
    blocked: (): void => {
      blocked.add(getpid(kernel));
      say(describeProcess(ram, getpid(kernel)));
    },
    switched: (_, to): void => {
      if (blocked.delete(to)) say(`${processLabel(ram, to)} has been signalled, and runs again`);
    },
  });
  observe(
    kernel.on,
    kernel.config.unix
      ? unixStory(kernel, {
          tell: (clause): void => say(clause),
          tellOfFrame: (frame, clause): void => say(`  frame ${frame}: ${clause}`),
        })
      : xinuPaging(kernel, say),
  );
}

function xinuPaging(kernel: Kernel, say: (line: string) => void): Listeners {
  const { ram } = kernel;
  const page = (address: number): string => `page ${(address - kernel.map.privateHeap) >>> PAGE_SHIFT}`;
  const atHand = (frame: number): string => `frame ${frame}, ${page(pageOf(kernel, frame))}:`;
  return {
    pageFault: (address, write): void =>
      say(
        `page fault: ${processLabel(ram, getpid(kernel))} ${write ? "writes" : "reads"} ${hex(address)}, in ${page(address)}`,
      ),
    spared: (frame, bit): void => {
      if (kernel.replacement.policy !== globalClock) say(`  ${atHand(frame)} its ${bit} bit is cleared`);
      else if (bit === "use")
        say(`  ${atHand(frame)} (1,0) -> (0,0)  it was used, so it gets a second chance`);
      else say(`  ${atHand(frame)} (1,1) -> (1,0)  it was written, so it gets a third chance`);
    },
    evicted: (frame, _, __, written): void =>
      say(
        `  ${atHand(frame)} reclaimed; ${written ? "it is dirty, so it is written to swap" : "it is clean, so nothing is written"}`,
      ),
    mapped: (frame, _, __, fromSwap): void =>
      say(`  ${atHand(frame)} ${fromSwap ? "read back from swap" : "filled with zeros"}`),
  };
}
