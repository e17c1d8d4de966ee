/* Small blocks wait in bins that are linked by their offsets in the heap, so no pointer leads to them. */
#include "memlist.h"

#define SMALL 64
#define NONE 0

/* An offset counts from one byte below the heap, so that none is 0. */
#define BASE ((char *)minheap - 1)

static uint32 bins[SMALL / 8 + 1];

char *getmem(uint32 nbytes)
{
	intmask mask = disable();
	uint32 size = (uint32)roundmb(nbytes);
	char *block = FAILED;

	if (size <= SMALL && bins[size / 8] != NONE) {
		block = BASE + bins[size / 8];
		bins[size / 8] = *(uint32 *)block;
	} else if (size > 0) {
		block = take(size);
	}
	restore(mask);
	return block;
}

syscall freemem(char *start, uint32 nbytes)
{
	intmask mask = disable();
	uint32 size = (uint32)roundmb(nbytes);

	if (size <= SMALL) {
		*(uint32 *)start = bins[size / 8];
		bins[size / 8] = start - BASE;
	} else {
		give(start, size);
	}
	restore(mask);
	return OK;
}
