/* touch.c - a process writes to three pages, and reads them back */
#include <paging.h>

enum { PAGES = 3 };

process toucher(void)
{
	volatile uint32 *heap = (uint32 *)VHEAP;
	uint32 sum = 0;

	for (uint32 page = 0; page < PAGES; page++) heap[page * NBPG / 4] = 2 << page;
	/* The switches empty the TLB. */
	sleepms(1);
	for (uint32 page = 0; page < PAGES; page++) sum += heap[page * NBPG / 4];
	kprintf("sum %u\n", sum);
	printcounts();
	poweroff();
	return OK;
}

process main(void)
{
	return resume(vcreate(toucher, 30, "toucher", 0));
}
