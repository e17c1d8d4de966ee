// The events of a run under --unix that take the place of Xinu's paging events.
import { observe } from "../../../../kernel/core/events.ts";
import type { Kernel } from "../../../../kernel/core/kernel.ts";
import { hex } from "../../../../kernel/include/hex.ts";
import type { Pid } from "../../../../kernel/include/types.ts";
import { addressOf } from "../../../../kernel/paging/frames.ts";
import { getpid } from "../../../../kernel/process/proctab.ts";
import { counted } from "../../../base/text/wording.ts";
import { unixStory } from "../../../watch/commentary/unix-story.ts";
import type { Recorder } from "../record/recorder.ts";

export function narrateUnix(kernel: Kernel, recorder: Recorder): void {
  const { frames } = recorder;
  const tell = (sentence: string, pid = getpid(kernel), focus?: number): void => {
    recorder.refresh();
    recorder.add({ caption: () => `${sentence}.`, site: recorder.site(pid), focus });
  };
  const filled = (frame: number, pid: Pid): void => frames.mapped(frame, recorder.site(pid));
  /** The frame whose bit is drawn as cleared, although the kernel has yet to clear it. */
  let spared: number | undefined;

  observe(kernel.on, {
    mapped: filled,
    copied: (frame, _, pid): void => filled(frame, pid),
    evicted: (frame): void => frames.evicted(frame),
    spared: (frame, bit): void => {
      frames.spared(frame, bit);
      spared = frame;
    },
    kernelAllocated: (call, address, nbytes): void =>
      tell(`${call} takes ${counted(nbytes, "byte")} at ${hex(address)}, among the frames`),
    kernelFreed: (call, address): void => tell(`${call} gives back the block at ${hex(address)}`),
    remapped: (call, start, end): void =>
      tell(
        `${call} ${call === "mmap" ? "adds" : "removes"} a region of ${counted(end - start, "byte")} at ${hex(start)}`,
      ),
  });
  observe(
    kernel.on,
    unixStory(kernel, {
      tell: (clause, pid): void => tell(clause[0].toUpperCase() + clause.slice(1), pid),
      tellOfFrame: (frame, clause, pid): void => {
        if (spared === undefined) recorder.refresh();
        const happening = { caption: () => `Frame ${frame}: ${clause}.`, site: recorder.site(pid) };
        recorder.add({ ...happening, focus: addressOf(kernel, frame) }, spared);
        spared = undefined;
      },
    }),
  );
}
