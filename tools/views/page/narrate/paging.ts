import type { Listeners } from "../../../../kernel/core/events.ts";
import type { Kernel } from "../../../../kernel/core/kernel.ts";
import { hex } from "../../../../kernel/include/hex.ts";
import { addressOf } from "../../../../kernel/paging/frames.ts";
import { globalClock } from "../../../../kernel/paging/policies/global-clock.ts";
import { getpid } from "../../../../kernel/process/proctab.ts";
import { PAGE_SHIFT } from "../../../../machine/ram.ts";
import type { Recorder } from "../record/recorder.ts";

/** A sweep changes one frame at a time, so its events do not read the others again. */
export function pagingEvents(kernel: Kernel, recorder: Recorder): Listeners {
  const { frames, processes } = recorder;
  const page = (address: number): string => `page ${(address - kernel.map.privateHeap) >>> PAGE_SHIFT}`;
  const atHand = (frame: number, caption: () => string): void =>
    recorder.add({ caption, site: recorder.site(), focus: addressOf(kernel, frame) }, frame);
  return {
    pageFault: (address, write): void => {
      const name = processes.nameOf(getpid(kernel));
      recorder.refresh();
      const caption = (): string =>
        `Page fault: ${name} ${write ? "writes" : "reads"} ${hex(address)}, and its ${page(address)} is in no frame.`;
      recorder.add({ caption, site: recorder.site() });
    },
    spared: (frame, bit): void => {
      frames.spared(frame, bit);
      const { policy } = kernel.replacement;
      atHand(frame, () => {
        if (policy !== globalClock) return `Frame ${frame} has its ${bit} bit cleared by ${policy.name}.`;
        return bit === "use"
          ? `Frame ${frame} was used, so the hand clears its use bit and gives it a second chance.`
          : `Frame ${frame} was written, so the hand moves its modify bit to saved-dirty and gives it a third chance.`;
      });
    },
    evicted: (frame, pid, address, written): void => {
      frames.evicted(frame);
      atHand(
        frame,
        () =>
          `Frame ${frame} is reclaimed: ${page(address)} of pid ${pid} is ${written ? "dirty, so it is written to swap" : "clean, so nothing is written"}.`,
      );
    },
    mapped: (frame, pid, address, fromSwap): void => {
      const site = recorder.site(pid);
      frames.mapped(frame, site);
      recorder.refresh();
      const caption = (): string =>
        `Frame ${frame} now holds ${page(address)} of pid ${pid}, ${fromSwap ? "read back from swap" : "filled with zeros"}.`;
      recorder.add({ caption, site, focus: addressOf(kernel, frame) });
    },
  };
}
