/* Next fit: each search begins where the last one ended. */
#include "memlist.h"

static char *rover;

char *getmem(uint32 nbytes)
{
	intmask mask = disable();
	uint32 size = (uint32)roundmb(nbytes);
	struct memblk *prev, *curr, *rest;

	for (int32 lap = 0; lap < 2 && size > 0; lap++, rover = NULL)
		for (prev = &memlist; (curr = prev->mnext) != NULL; prev = curr) {
			if ((char *)curr < rover || curr->mlength < size)
				continue;
			rest = curr->mnext;
			if (curr->mlength > size) {
				rest = (struct memblk *)((char *)curr + size);
				rest->mnext = curr->mnext;
				rest->mlength = curr->mlength - size - (BUG == 1 ? 8 : 0); /* blame 1 */
			}
			prev->mnext = rest;
			rover = (char *)curr + size;
			memlist.mlength -= BUG == 2 ? nbytes : size; /* blame 2 */
			restore(mask);
			return (char *)curr;
		}
	restore(mask);
	return FAILED;
}

syscall freemem(char *start, uint32 nbytes)
{
	intmask mask;

	if (nbytes == 0 || start < (char *)minheap + (BUG == 3))
		return SYSERR;
	mask = disable();
	give(start, (uint32)roundmb(nbytes));
	restore(mask);
	return OK;
}
