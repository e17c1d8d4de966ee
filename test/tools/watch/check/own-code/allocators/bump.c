/* Small blocks are cut from a chunk, which comes from getmem itself, and are reused through one list. */
#include "memlist.h"

#define CHUNK 2048
#define SMALL 256

static char *next, *end;
static struct memblk *spare;

char *getmem(uint32 nbytes)
{
	intmask mask = disable();
	uint32 size = (uint32)roundmb(nbytes);
	struct memblk **link = &spare;
	char *block;

	while (*link != NULL && (*link)->mlength != size)
		link = &(*link)->mnext;
	if (size == 0 || size > SMALL) {
		block = size == 0 ? FAILED : take(size);
	} else if (*link != NULL) {
		block = (char *)*link;
		*link = (*link)->mnext;
	} else {
		if (next == NULL || (BUG == 1 ? next > end : next + size > end)) {
			next = getmem(CHUNK);
			end = next + CHUNK;
		}
		block = next;
		next += size;
	}
	restore(mask);
	return block;
}

syscall freemem(char *start, uint32 nbytes)
{
	intmask mask = disable();
	uint32 size = (uint32)roundmb(nbytes);
	struct memblk *block = (struct memblk *)start, **link = &spare;

	if (size > SMALL) {
		give(start, size);
	} else {
		while (*link != NULL && *link < block)
			link = &(*link)->mnext;
		*block = (struct memblk){ *link, size };
		*link = block;
	}
	restore(mask);
	return OK;
}
