// Turns each of the kernel's events into a change to the drawing, and a caption.

import type { Pid } from "../../../../kernel/include/types.ts";
import { PAGE_SIZE } from "../../../../machine/ram.ts";
import type { LiveTarget } from "../../../state/target.ts";
import { pagingStory } from "../../../watch/commentary/paging-story.ts";
import { tableStory } from "../../../watch/commentary/table-story.ts";
import { heapEvents } from "../captions/heap.ts";
import { poolEvents } from "../captions/pools.ts";
import { processEvents } from "../captions/processes.ts";
import type { FrameWatch } from "./frames.ts";
import type { Recorder } from "./recorder.ts";

export function follow(target: LiveTarget, recorder: Recorder): void {
  const notice = (): void => recorder.noticeFindings();
  target.listen({
    called: notice,
    returned: notice,
    freeing: notice,
    bufferOffered: notice,
    fault: notice,
    ending: notice,
    switched: notice,
    pageFault: notice,
  });
  target.listen(heapEvents(recorder));
  target.listen(poolEvents(target, recorder));
  target.listen(processEvents(target, recorder));
  if (recorder.frames) followPaging(target, recorder, recorder.frames);
  else followTables(target, recorder);
}

function followTables(target: LiveTarget, recorder: Recorder): void {
  target.listen({ mapped: (frame): void => recorder.tableFrames.mapped(frame, recorder.site()) });
  target.listen(
    tableStory(target, ({ frame, caption }) =>
      recorder.tell(() => caption(""), frame === undefined ? undefined : frame * PAGE_SIZE),
    ),
  );
}

function followPaging(target: LiveTarget, recorder: Recorder, frames: FrameWatch): void {
  const filled = (frame: number, pid: Pid): void => frames.mapped(frame, recorder.site(pid));
  /** The frame that a sweep is changing. It is already drawn with that change, so RAM must not be read over it. */
  let hand: number | undefined;
  target.listen({
    mapped: filled,
    copied: (frame, _, pid): void => filled(frame, pid),
    spared: (frame, bit): void => {
      frames.spared(frame, bit);
      hand = frame;
    },
    evicted: (frame): void => {
      frames.evicted(frame);
      hand = target.layout.unix ? undefined : frame;
    },
  });
  target.listen(
    pagingStory(target, frames.table, ({ pid, frame, caption }): void => {
      const name = recorder.processes.nameOf(pid);
      const focus = frame === undefined ? undefined : frames.table.addressOf(frame);
      if (hand === undefined) recorder.refresh();
      recorder.add({ caption: () => caption(name), site: recorder.site(pid), focus }, hand);
      hand = undefined;
    }),
  );
}
