// A page that has never been touched has no frame, and so no shadows. This marks it when its zeros arrive.
import { WORD } from "../../../kernel/include/layouts.ts";
import { roundUp } from "../../../kernel/memory/memory-map.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import { unsetFrom } from "../../../machine/shadow/rules.ts";
import type { Shadow } from "../../../machine/shadow/shadow.ts";
import type { LiveTarget } from "../../state/target.ts";
import { NO_IDENTITY } from "./identities.ts";
import type { Ledger } from "./ledger.ts";
import { isFromMalloc } from "./malloc.ts";

/** What malloc hands out has no value, even where it happens to be zeros. */
export function markFreshPages(target: LiveTarget, shadow: Shadow, ledger: Ledger): void {
  target.listen({
    mapped: (frame, pid, page, fromSwap): void => {
      if (fromSwap || pid !== target.currentPid) return;
      const frameAddress = target.frames?.addressOf(frame) ?? 0;
      for (const block of ledger.blocksIn(page, page + PAGE_SIZE)) {
        if (!block.live || !isFromMalloc(block) || block.identity === NO_IDENTITY) continue;
        const start = Math.max(block.start + roundUp(block.setBytes, WORD), page);
        const end = Math.min(block.end, page + PAGE_SIZE);
        if (start < end)
          shadow.memory.fill(frameAddress + start - page, end - start, unsetFrom(block.identity));
      }
    },
  });
}
