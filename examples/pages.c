/* More pages than frames: xinu-mem run examples/pages.c --frames 4 --explain */
#include <xinu.h>

#define PAGES 6

process pager(void)
{
	char *heap = vgetmem(PAGES * NBPG);
	int32 page, sum = 0;

	for (page = 0; page < PAGES; page++)
		heap[page * NBPG] = page;
	for (page = 0; page < PAGES; page++)
		sum += heap[page * NBPG];
	kprintf("the sum is %d, after %d faults\n", sum, get_faults());
	return OK;
}

process main(void)
{
	resume(vcreate(pager, 4096, PAGES, 30, "pager", 0));
	return OK;
}
