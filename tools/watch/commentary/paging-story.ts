// Words for the events of paging. `run --explain` and the page of a run both take them from here.

import type { Listeners } from "../../../kernel/core/events.ts";
import { hex } from "../../../kernel/include/hex.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { globalClock } from "../../../kernel/paging/policies/global-clock.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import type { FrameTable } from "../../state/frames.ts";
import { labelOf } from "../../state/processes.ts";
import type { LiveTarget } from "../../state/target.ts";
import type { Tell } from "./remark.ts";
import { unixStory } from "./unix-story.ts";

export function pagingStory(target: LiveTarget, frames: FrameTable, tell: Tell): Listeners {
  return (target.layout.unix ? unixStory : xinuStory)(target, frames, tell);
}

/** What the global clock does with a frame that it spares, as a line and as a caption say it. */
const CHANCES = {
  use: [
    "(1,0) -> (0,0)  it was used, so it gets a second chance",
    "was used, so the hand clears its use bit and gives it a second chance",
  ],
  modify: [
    "(1,1) -> (1,0)  it was written, so it gets a third chance",
    "was written, so the hand moves its modify bit to saved-dirty and gives it a third chance",
  ],
} as const;

function xinuStory(target: LiveTarget, frames: FrameTable, tell: Tell): Listeners {
  const page = (address: VirtualAddress): string => `page ${frames.pageNumber(address)}`;
  const ofFrame = (frame: number, pid: Pid, words: () => readonly [line: string, caption: string]): void =>
    tell({
      pid,
      frame,
      line: () => `  frame ${frame}, ${page(frames.pageOf(frame))}: ${words()[0]}`,
      caption: () => `Frame ${frame} ${words()[1]}.`,
    });

  return {
    pageFault: (address, write): void => {
      const pid = target.currentPid;
      const access = (): string => `${write ? "writes" : "reads"} ${hex(address)}`;
      tell({
        pid,
        line: () => `page fault: ${labelOf(target, pid)} ${access()}, in ${page(address)}`,
        caption: (name) => `Page fault: ${name} ${access()}, and its ${page(address)} is in no frame.`,
      });
    },
    spared: (frame, bit): void => {
      const { policy } = frames;
      ofFrame(frame, target.currentPid, () =>
        policy === globalClock.name
          ? CHANCES[bit]
          : [`its ${bit} bit is cleared`, `has its ${bit} bit cleared by ${policy}`],
      );
    },
    evicted: (frame, owner, address, written): void => {
      const fate = written ? "dirty, so it is written to swap" : "clean, so nothing is written";
      ofFrame(frame, target.currentPid, () => [
        `reclaimed; it is ${fate}`,
        `is reclaimed: ${page(address)} of pid ${owner} is ${fate}`,
      ]);
    },
    mapped: (frame, pid, address, fromSwap): void => {
      const how = fromSwap ? "read back from swap" : "filled with zeros";
      ofFrame(frame, pid, () => [how, `now holds ${page(address)} of pid ${pid}, ${how}`]);
    },
  };
}
