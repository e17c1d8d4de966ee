/* Page faults: writes round and round a private heap that is larger than the frames. */
#include <xinu.h>

#ifndef SCALE
#define SCALE 1
#endif
#ifndef PAGES
#define PAGES 2560
#endif

/* Two laps put every page on the disk once. SCALE counts only the writes that come after them. */
#define WRITES (2 * PAGES + 100000 * SCALE)

process writer(void)
{
	char *heap = vgetmem(PAGES * NBPG);
	uint32 i, wrong = 0;

	for (i = 0; i < WRITES; i++) {
		uint32 *word = (uint32 *)(heap + i % PAGES * NBPG);

		if (i >= PAGES && *word != i - PAGES) wrong++;
		*word = i;
	}
	kprintf("%u pages came back wrong\n", wrong);
	vfreemem(heap, PAGES * NBPG);
	return OK;
}

process main(void)
{
	resume(vcreate(writer, 4096, PAGES, 30, "writer", 0));
	return OK;
}
