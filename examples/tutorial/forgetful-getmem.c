/* Chapter 6 of the tutorial: a first try at getmem, which leaves out one step on purpose. */
#include <xinu.h>

char *getmem(uint32 nbytes)
{
	intmask mask = disable();
	uint32 size = (uint32)roundmb(nbytes);
	struct memblk *prev = &memlist;
	struct memblk *block = memlist.mnext;

	while (block != NULL && block->mlength < size) {
		prev = block;
		block = block->mnext;
	}
	if (size == 0 || block == NULL) {
		restore(mask);
		return (char *)SYSERR;
	}
	if (block->mlength == size) {
		prev->mnext = block->mnext;
	} else {
		struct memblk *rest = (struct memblk *)((char *)block + size);

		rest->mnext = block->mnext;
		rest->mlength = block->mlength - size;
		prev->mnext = rest;
	}
	/* A step is missing here. */
	restore(mask);
	return (char *)block;
}
