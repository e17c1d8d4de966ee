/* reread.c - a process reads a page, has the clock pass over it, reads it again, and looks at its use bit */
#include <paging.h>

process reader(void)
{
	volatile uint32 *word = (uint32 *)VHEAP;
	uint32 flags = disable();

	(void)*word;
	victim();
	(void)*word;
	if (!(*entryof(currpid, VHEAP) & USED)) kprintf("WRONG: the page looks unused\n");
	RETURN(OK);
}

process main(void)
{
	return resume(vcreate(reader, 30, "reader", 0));
}
