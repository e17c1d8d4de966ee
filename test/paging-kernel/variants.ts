// Other correct ways to write the paging kernel. Each prints what the kernel itself does, and deserves no finding.
import type { Edit, Recipe } from "./build.ts";

export const MAP_ENTRY = "*entry = (uint32)frame->bytes | PRESENT | WRITABLE;";
export const LINK_TABLE = "*link = (uint32)table | PRESENT | WRITABLE;";
export const CLEAR_TABLE = "memset(table, 0, NBPG);";
export const INVLPG = 'asm volatile("invlpg (%0)" : : "r"(address) : "memory");';
export const SERVE_FAULT = "else bringin(BASE(address), region);";
const POOL = "static char pool[NFRAMES * NBPG] __attribute__((aligned(NBPG)));";
const FILL = "readstore(frame->bytes, store, page);";
const COPY_LOOP = "for (int32 i = 0; i < NBPG / 4; i++) ((uint32 *)to)[i] = ((uint32 *)from)[i];";

export const FRAMES_FROM_GETMEM: Edit = [
  "frames.c",
  POOL,
  "char *pool = (char *)BASE(getmem((NFRAMES + 1) * NBPG) + NBPG - 1);",
];

export const FRAMES_ABOVE_HEAP: readonly Edit[] = [
  ["kernel.ld", "ramend = 16M", "ramend = 12M"],
  ["frames.c", POOL, "char *pool = (char *)0x00c00000;"],
  [
    "stores.c",
    "static char slots[NSTORES][STORE_PAGES][NBPG];",
    "#define slots ((char (*)[STORE_PAGES][NBPG])0x00d00000)",
  ],
];

export const NOT_ZEROED: Edit = ["stores.c", "memset(to, 0, NBPG);", ""];

export const FIFO: Edit = [
  "policy.c",
  `	static int32 hand;

	do hand = (hand + 1) % NFRAMES;
	while (frametab[hand].kind != FR_PAGE || !sweep(&frametab[hand]));
	return &frametab[hand];`,
  `	struct frame *oldest = NULL;

	for (struct frame *frame = frametab; frame < frametab + NFRAMES; frame++)
		if (frame->kind == FR_PAGE && (oldest == NULL || frame->loadtime < oldest->loadtime)) oldest = frame;
	return oldest;`,
];

/** An entry is present for a moment with the frame that it last had, or with frame 0. */
const BIT_FIELDS: readonly Edit[] = [
  [
    "tables.c",
    MAP_ENTRY,
    `((pt_t *)entry)->pt_pres = 1;
	((pt_t *)entry)->pt_write = 1;
	((pt_t *)entry)->pt_acc = 0;
	((pt_t *)entry)->pt_dirty = 0;
	((pt_t *)entry)->pt_base = (uint32)frame->bytes / NBPG;`,
  ],
  [
    "tables.c",
    LINK_TABLE,
    `((pd_t *)link)->pd_pres = 1;
		((pd_t *)link)->pd_write = 1;
		((pd_t *)link)->pd_base = (uint32)table / NBPG;`,
  ],
  ["tables.c", "*entry = 0;", "((pt_t *)entry)->pt_pres = 0;"],
  ["tables.c", "*link = 0;", "((pd_t *)link)->pd_pres = 0;"],
  ["policy.c", "*entry &= ~DIRTY;", "((pt_t *)entry)->pt_dirty = 0;"],
  ["policy.c", "*entry &= ~USED;", "((pt_t *)entry)->pt_acc = 0;"],
];

const CLEARED_BY_FIELDS: Edit = [
  "tables.c",
  CLEAR_TABLE,
  `for (pt_t *p = (pt_t *)table; p < (pt_t *)table + NENTRIES; p++) {
			p->pt_pres = p->pt_write = p->pt_mode = p->pt_acc = p->pt_dirty = p->pt_other = 0;
			p->pt_base = 0;
		}`,
];

const REFILLED_FIRST: Edit = [
  "fault.c",
  `if (full) evict(frame);\n\t${FILL}`,
  `for (pid32 pid = 0; full && pid < NPROC; pid++)
		if (addressin(pid, frame) != 0 && *entryof(pid, addressin(pid, frame)) & DIRTY) frame->dirty = 1;
	if (full) savepage(frame);
	${FILL}
	if (full) unmapall(frame);`,
];

const filledAfterMapping = (then: string): readonly Edit[] => [
  ["fault.c", FILL, ""],
  [
    "fault.c",
    "mappage(address, frame);",
    `mappage(address, frame);\n\treadstore((char *)address, store, page);${then}`,
  ],
];

/** A kill that changes only the frame table. `freeTable` is what it does with each table. */
export const lazyKill = (freeTable: string): Edit => [
  "spaces.c",
  `for (int32 i = 0; i < NREGIONS; i++) dropregion(pid, &regions[pid][i]);
	if (pid == currpid) loadcr3(kerneldir);`,
  `for (struct frame *frame = frametab; frame < frametab + NFRAMES; frame++) {
		uint32 address = frame->kind == FR_PAGE ? addressin(pid, frame) : 0;

		if (address == 0) continue;
		if (*entryof(pid, address) & DIRTY) frame->dirty = 1;
		if (--frame->users > 0) continue;
		if (frame->store != regions[pid][0].store) savepage(frame);
		freeframe(frame);
	}
	for (int32 i = KERNEL_TABLES; i < NENTRIES; i++)
		if (directory[i] & PRESENT) ${freeTable};
	for (int32 i = 0; i < NREGIONS; i++) {
		if (regions[pid][i].start != 0) releasestore(regions[pid][i].store);
		regions[pid][i].start = 0;
	}`,
];
const LAZY_KILL = lazyKill("freeframe(frameat(directory[i]))");

export const VARIANTS: Readonly<Record<string, Recipe>> = {
  "bit-fields": { edits: BIT_FIELDS },
  "bit-fields-in-getmem": { edits: [...BIT_FIELDS, CLEARED_BY_FIELDS, FRAMES_FROM_GETMEM] },
  "refilled-before-unmapping": { edits: [REFILLED_FIRST, FIFO] },
  "filled-after-mapping": { edits: filledAfterMapping("") },
  "filled-after-mapping-then-cleaned": {
    edits: filledAfterMapping("\n\t*entryof(currpid, address) &= ~DIRTY;\n\tflush(currpid, address);"),
  },
  "cr3-reloaded": { edits: [["tables.c", INVLPG, "loadcr3(proctab[pid].prpdir);"]] },
  "flushed-just-before-clearing": {
    edits: [
      FIFO,
      ["tables.c", "\tflush(pid, address);\n", ""],
      ["tables.c", "*entry = 0;", "flush(pid, address);\n\t*entry = 0;"],
    ],
  },
  "frames-from-getmem": { edits: [FRAMES_FROM_GETMEM] },
  "frames-above-heap": { edits: FRAMES_ABOVE_HEAP },
  "lazy-kill": { edits: [LAZY_KILL] },
  "not-zeroed": { edits: [NOT_ZEROED], defines: { ZEROED: 0 } },
  "shared-through-store": {
    edits: [
      ["fault.c", "frame->page == page)", "frame->page == page && frame->loader == currpid)"],
      ["load.c", "signal(lock);", "vflush((uint32)word);\n\tsignal(lock);"],
    ],
  },
  "handler-on-kernel-directory": {
    edits: [
      ["fault.c", "counts.faults++;", "loadcr3(kerneldir);\n\tcounts.faults++;"],
      ["fault.c", SERVE_FAULT, `${SERVE_FAULT}\n\tloadcr3(proctab[currpid].prpdir);`],
    ],
  },
  "copied-by-memcpy": { edits: [["stores.c", COPY_LOOP, "memcpy(to, from, NBPG);"]] },
  fifo: { edits: [FIFO] },
  optimised: { flags: "-O2 -g" },
  "no-debug-information": { flags: "-O0 -fomit-frame-pointer" },
};
