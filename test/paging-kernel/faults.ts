// Faults planted in the paging kernel, each with the finding that it deserves.
import type { Edit, Recipe } from "./build.ts";
import {
  CLEAR_TABLE,
  FIFO,
  FRAMES_ABOVE_HEAP,
  FRAMES_FROM_GETMEM,
  INVLPG,
  LINK_TABLE,
  lazyKill,
  MAP_ENTRY,
  NOT_ZEROED,
  SERVE_FAULT,
} from "./variants.ts";

export interface Fault extends Recipe {
  readonly kind: string;
  /** Left out where either would do. */
  readonly severity?: "error" | "warning";
  /** The file of the finding, and some text of its line. Left out where several lines have as good a claim. */
  readonly at?: readonly [file: string, text: string];
  /** A variable whose address the finding must give. */
  readonly mentions?: string;
  /** What the kernel prints, which shows that the fault did its harm. */
  readonly symptom: RegExp | typeof OTHER_COUNTS | typeof NO_END;
}

/** The kernel's counts are not those of the same program on the correct kernel. */
export const OTHER_COUNTS = "other counts";
export const NO_END = "no end";
const WRONG_DATA = /^WRONG/m;
const LOST_FRAMES = /^frames lost: [1-9]/m;

/** With one process, no context switch empties the TLB. */
const ALONE = { WORKERS: 1, AT_ONCE: 1, STEPS: 400, COUNTS: 1 };
const PLAIN_ALONE = { ...ALONE, PLAIN: 1 };

const UNMAP = "*entry = 0;";
const NO_FLUSH_AT_UNMAP: Edit = ["tables.c", "\tflush(pid, address);\n", ""];
const STALE = { kind: "stale-tlb", severity: "error", at: ["tables.c", UNMAP], symptom: WRONG_DATA } as const;
const TWICE = {
  kind: "frame-mapped-twice",
  severity: "error",
  at: ["tables.c", MAP_ENTRY],
  symptom: WRONG_DATA,
} as const;
const LEAK = {
  kind: "frame-leak",
  severity: "warning",
  defines: { WORKERS: 8, PLAIN: 1, STEPS: 20 },
  symptom: LOST_FRAMES,
} as const;
const UNRESOLVED = {
  kind: "unresolved-fault",
  severity: "error",
  program: "touch.c",
  symptom: NO_END,
} as const;

function bitNotFlushed(bit: string): Fault {
  const clearing = `*entry &= ~${bit};`;
  return {
    kind: "stale-tlb",
    severity: "warning",
    at: ["policy.c", clearing],
    defines: PLAIN_ALONE,
    edits: [["policy.c", `${clearing}\n\t\t\tflush(pid, address);`, clearing]],
    symptom: OTHER_COUNTS,
  };
}

/** The frame is not zeroed, so nothing goes wrong before it is mapped. */
function frameIn(area: string): Fault {
  const misplacing =
    "extern char *overlapped;\n\tif (kind == FR_PAGE) frame->bytes = overlapped;\n\tframe->users = 0;";
  return {
    ...TWICE,
    program: "overlap.c",
    defines: { AREA: area },
    edits: [["frames.c", "frame->users = 0;", misplacing], NOT_ZEROED],
  };
}

function corruptedBy(edit: Edit): Fault {
  return {
    kind: "page-corrupted",
    severity: "error",
    at: ["load.c", "found = *word;"],
    defines: { PLAIN: 1 },
    edits: [edit],
    symptom: WRONG_DATA,
  };
}

/** RAM starts as zeros, so the program gets by. The kernel says when it links such a table. */
function tableNotCleared(frames: readonly Edit[]): Fault {
  return {
    kind: "uninitialised-value",
    at: ["tables.c", LINK_TABLE],
    program: "touch.c",
    edits: [...frames, ["tables.c", CLEAR_TABLE, 'kprintf("a table as it came\\n");']],
    symptom: /^a table as it came\nsum 14/,
  };
}

export const FAULTS: Readonly<Record<string, Fault>> = {
  "evicted-without-flush": { ...STALE, defines: PLAIN_ALONE, edits: [FIFO, NO_FLUSH_AT_UNMAP] },
  // The clock has flushed each of its victims already, so only the calls that unmap a page go wrong.
  "freed-without-flush": { ...STALE, defines: ALONE, edits: [NO_FLUSH_AT_UNMAP] },
  "invlpg-of-the-variable": {
    ...STALE,
    mentions: "flushed",
    defines: PLAIN_ALONE,
    edits: [
      FIFO,
      ["tables.c", "uint32 *kerneldir;", "uint32 *kerneldir, flushed __attribute__((aligned(NBPG)));"],
      ["tables.c", INVLPG, '{ flushed = address; asm volatile("invlpg %0" : : "m"(flushed) : "memory"); }'],
    ],
  },
  "protected-without-flush": {
    ...STALE,
    at: ["spaces.c", "*entry &= ~WRITABLE;"],
    defines: ALONE,
    edits: [["spaces.c", "flush(currpid, address);", ""]],
    symptom: OTHER_COUNTS,
  },
  "use-bit-without-flush": { ...bitNotFlushed("USED"), program: "reread.c", symptom: WRONG_DATA },
  "modify-bit-without-flush": bitNotFlushed("DIRTY"),

  "victim-left-mapped": {
    ...TWICE,
    defines: PLAIN_ALONE,
    edits: [["fault.c", "\tunmapall(frame);\n", "\tframe->dirty = 1;\n"]],
  },
  "victim-left-mapped-in-another-process": {
    ...TWICE,
    defines: { PLAIN: 1 },
    edits: [["fault.c", "if (address != 0) unmappage", "if (address != 0 && pid == currpid) unmappage"]],
  },
  "frame-is-a-table": {
    ...TWICE,
    program: "touch.c",
    edits: [["tables.c", "char *table = getframe(FR_TABLE)", "char *table = getframe(FR_FREE)"]],
    symptom: OTHER_COUNTS,
  },
  "frame-is-a-stack": frameIn("stack"),
  "frame-is-a-heap-block": frameIn("heap"),
  "frame-is-the-image": frameIn("constants"),

  "no-write-back": corruptedBy(["fault.c", "\tsavepage(frame);\n", ""]),
  "clock-forgets-modify-bit": corruptedBy(["policy.c", "frame->dirty = 1;", ""]),
  "wrong-frame-written-back": corruptedBy([
    "fault.c",
    "writestore(frame->bytes,",
    "writestore(frame[1].bytes,",
  ]),
  "wrong-slot-written": corruptedBy([
    "stores.c",
    "copypage(slots[store][page], from)",
    "copypage(slots[store][page / 2], from)",
  ]),
  // No process has this store. Bytes from one that another process has would look like sharing.
  "wrong-store-read": corruptedBy([
    "stores.c",
    "copypage(to, slots[store][page])",
    "copypage(to, slots[NSTORES - 1][page])",
  ]),
  "half-a-page-copied": corruptedBy(["stores.c", "i < NBPG / 4;", "i < NBPG / 8;"]),

  "table-from-getmem-not-cleared": tableNotCleared([FRAMES_FROM_GETMEM]),
  "table-above-heap-not-cleared": tableNotCleared(FRAMES_ABOVE_HEAP),

  "present-bit-not-set": {
    ...UNRESOLVED,
    edits: [["tables.c", MAP_ENTRY, "*entry = (uint32)frame->bytes | WRITABLE;"]],
  },
  "next-page-mapped": {
    ...UNRESOLVED,
    edits: [
      [
        "tables.c",
        `${LINK_TABLE}\n\t}\n\tentry = &tableat(link)[`,
        `${LINK_TABLE}\n\t}\n\tentry = &tableat(link)[1 + `,
      ],
    ],
  },

  "kill-frees-nothing": { ...LEAK, edits: [["process.c", "freespace(pid);", ""]] },
  "kill-keeps-tables": { ...LEAK, edits: [lazyKill("continue")] },
  "kill-keeps-directory": { ...LEAK, edits: [["spaces.c", "freeframe(frameat((uint32)directory));", ""]] },

  // The handler loads CR3, so a process has its own directory only from a fault until the next switch.
  "cr3-not-switched": {
    kind: "wrong-directory",
    severity: "warning",
    defines: { PLAIN: 1 },
    edits: [
      ["process.c", "loadcr3(proctab[currpid].prpdir);", ""],
      ["fault.c", SERVE_FAULT, `${SERVE_FAULT}\n\tloadcr3(proctab[currpid].prpdir);`],
    ],
    symptom: WRONG_DATA,
  },
};
