#include <xinu.h>

static void join(struct memblk *low)
{
	if ((char *)low + low->mlength != (char *)low->mnext)
		return;
	low->mlength += low->mnext->mlength;
	low->mnext = low->mnext->mnext;
}

syscall freemem(char *start, uint32 nbytes)
{
	uint32 size = (uint32)roundmb(nbytes);
	struct memblk *below = &memlist, *block = (struct memblk *)start;

	if (size == 0 || start < (char *)minheap || start > (char *)maxheap)
		return SYSERR;
	intmask mask = disable();
	while (below->mnext != NULL && below->mnext < block)
		below = below->mnext;
	bool8 clear = (below == &memlist || (char *)below + below->mlength <= start)
		&& (below->mnext == NULL || start + size <= (char *)below->mnext);
	if (clear) {
		*block = (struct memblk){ below->mnext, size };
		below->mnext = block;
		memlist.mlength += size;
		join(block);
		if (below != &memlist)
			join(below);
	}
	restore(mask);
	return clear ? OK : SYSERR;
}
