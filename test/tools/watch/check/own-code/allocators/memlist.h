/* First fit on memlist, for allocators to build on. Sizes are multiples of 8, and interrupts are off. */
#include <xinu.h>

#define FAILED ((char *)SYSERR)

static inline char *take(uint32 size)
{
	struct memblk *prev, *curr, *rest;

	for (prev = &memlist; (curr = prev->mnext) != NULL; prev = curr) {
		if (curr->mlength < size)
			continue;
		rest = curr->mnext;
		if (curr->mlength > size) {
			rest = (struct memblk *)((char *)curr + size);
			rest->mnext = curr->mnext;
			rest->mlength = curr->mlength - size;
		}
		prev->mnext = rest;
		memlist.mlength -= size;
		return (char *)curr;
	}
	return FAILED;
}

/* Returns the free block that now holds the range. */
static inline struct memblk *give(char *start, uint32 size)
{
	struct memblk *prev = &memlist, *next, *block = (struct memblk *)start;

	while ((next = prev->mnext) != NULL && next < block)
		prev = next;
	memlist.mlength += size;
	if (prev != &memlist && (char *)prev + prev->mlength == start) {
		prev->mlength += size;
		block = prev;
	} else {
		block->mnext = next;
		block->mlength = size;
		prev->mnext = block;
	}
	if ((char *)block + block->mlength == (char *)next) {
		block->mlength += next->mlength;
		block->mnext = next->mnext;
	}
	return block;
}
