// Turns each of the kernel's events into a change to the things, and a sentence.
import { observe } from "../../../../kernel/core/events.ts";
import type { Kernel } from "../../../../kernel/core/kernel.ts";
import type { Recorder } from "../record/recorder.ts";
import { heapEvents } from "./heap.ts";
import { pagingEvents } from "./paging.ts";
import { poolEvents } from "./pools.ts";
import { processEvents } from "./processes.ts";
import { narrateUnix } from "./unix.ts";

export function narrate(kernel: Kernel, recorder: Recorder): void {
  const notice = (): void => recorder.noticeFindings();
  observe(kernel.on, {
    called: notice,
    returned: notice,
    freeing: notice,
    bufferOffered: notice,
    fault: notice,
    ending: notice,
    switched: notice,
    pageFault: notice,
  });
  observe(kernel.on, heapEvents(recorder));
  observe(kernel.on, poolEvents(kernel, recorder));
  observe(kernel.on, processEvents(kernel, recorder));
  if (kernel.config.unix) narrateUnix(kernel, recorder);
  else observe(kernel.on, pagingEvents(kernel, recorder));
}
