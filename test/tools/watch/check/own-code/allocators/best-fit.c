/* Best fit, with memlist kept in order of size. */
#include <xinu.h>

static void file(char *start, uint32 size)
{
	struct memblk *prev = &memlist, *block = (struct memblk *)start;

	while (prev->mnext != NULL && prev->mnext->mlength < size)
		prev = prev->mnext;
	block->mlength = size;
	block->mnext = prev->mnext;
	prev->mnext = block;
#if BUG == 2
	if (block->mnext == NULL)
		block->mnext = memlist.mnext; /* blame 2 */
#endif
}

char *getmem(uint32 nbytes)
{
	intmask mask = disable();
	uint32 size = (uint32)roundmb(nbytes);
	struct memblk *prev = &memlist, *best;

	while ((best = prev->mnext) != NULL && best->mlength < size)
		prev = best;
	if (size == 0 || best == NULL) {
		restore(mask);
		return (char *)SYSERR;
	}
	prev->mnext = best->mnext;
	if (best->mlength > size)
		file((char *)best + size, best->mlength - size);
	memlist.mlength -= size;
	restore(mask);
	return (char *)best;
}

syscall freemem(char *start, uint32 nbytes)
{
	intmask mask = disable();
	uint32 size = (uint32)roundmb(nbytes);
	struct memblk *prev = &memlist, *curr;

	memlist.mlength += size;
	while ((curr = prev->mnext) != NULL) {
		bool8 below = BUG != 1 && (char *)curr + curr->mlength == start;

		if (below || (char *)curr == start + size) {
			prev->mnext = curr->mnext;
			size += curr->mlength;
			if (below)
				start = (char *)curr;
		} else {
			prev = curr;
		}
	}
	file(start, size);
	restore(mask);
	return OK;
}
