import { copyScenarios } from "./c-copies.ts";
import { frameScenarios } from "./c-frames.ts";
import { freeListScenarios } from "./c-free-list.ts";
import { heapScenarios } from "./c-heap.ts";
import { languageScenarios } from "./c-language.ts";
import { neighbourScenarios } from "./c-neighbours.ts";
import { partlySetScenarios } from "./c-partly-set.ts";
import { pointerTrickScenarios } from "./c-pointer-tricks.ts";
import { processScenarios } from "./c-processes.ts";
import { reuseScenarios } from "./c-reuse.ts";
import { smallStackScenarios } from "./c-small-stacks.ts";
import { unsetScenarios } from "./c-unset.ts";
import { variableScenarios } from "./c-variables.ts";

export const cPrograms = {
  scenarios: {
    ...heapScenarios,
    ...freeListScenarios,
    ...processScenarios,
    ...neighbourScenarios,
    ...reuseScenarios,
    ...variableScenarios,
    ...frameScenarios,
    ...unsetScenarios,
    ...copyScenarios,
    ...smallStackScenarios,
    ...partlySetScenarios,
    ...pointerTrickScenarios,
    ...languageScenarios,
  },
  assemble: (parts, { pick }) => `#include <xinu.h>
#include <stdarg.h>
#define NOINLINE __attribute__((noinline))
#define BYTE(address) (*(volatile char *)(address))
#define WORD(address) (*(volatile int32 *)(address))
/* Evicts every other page, given 20 pages of a private heap. */
#define PAGE_OUT(pages) for (int32 page = 0; page < 40; page++) BYTE((pages) + page % 20 * NBPG) = 1
volatile int32 sink, zero;
/* Hides a constant from the optimiser. */
NOINLINE int32 opaque(int32 value) { return value + zero; }
void spare(void) {}
${parts.join("\n")}
process all(void) {
${parts.map((_, index) => `  run_${index}(); kprintf("%d %d\\n", sink, memlist.mlength);`).join("\n")}
  kprintf("end\\n");
  return OK;
}
process main(void) { return ${pick("all()", 'resume(create(all, 16384, 15, "all", 0))')}; }
`,
};
