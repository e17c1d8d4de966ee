#include <xinu.h>

char *getmem(uint32 nbytes)
{
	intmask mask = disable();
	uint32 size = (uint32)roundmb(nbytes);
	struct memblk **link = &memlist.mnext;

	while (*link != NULL && (*link)->mlength < size)
		link = &(*link)->mnext;
	struct memblk *block = *link;
	if (size == 0 || block == NULL) {
		restore(mask); /* on failure */
		return (char *)SYSERR;
	}
	struct memblk *rest = block->mnext;
	if (block->mlength > size) {
		rest = (struct memblk *)((char *)block + size);
		rest->mnext = block->mnext;
		rest->mlength = block->mlength - size;
	}
	*link = rest;
	memlist.mlength -= size;
	restore(mask);
	return (char *)block;
}
