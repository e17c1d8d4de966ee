// `run --explain`: a running commentary on blocking and paging.

import type { Pid } from "../../../kernel/include/types.ts";
import { describeProcess, labelOf } from "../../state/processes.ts";
import type { LiveTarget } from "../../state/target.ts";
import { pagingStory } from "./paging-story.ts";
import type { Remark } from "./remark.ts";
import { tableStory } from "./table-story.ts";

export function explain(target: LiveTarget, say: (line: string) => void): void {
  const blocked = new Set<Pid>();
  target.listen({
    blocked: (): void => {
      blocked.add(target.currentPid);
      say(describeProcess(target, target.currentPid));
    },
    switched: (_, to): void => {
      if (blocked.delete(to)) say(`${labelOf(target, to)} has been signalled, and runs again`);
    },
  });
  const tell = (remark: Remark): void => say(remark.line());
  target.listen(target.frames ? pagingStory(target, target.frames, tell) : tableStory(target, tell));
}
