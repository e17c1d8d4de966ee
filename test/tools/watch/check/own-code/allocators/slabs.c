/* Small blocks live in slabs, which come from getmem and go back to freemem when they are empty. */
#include "memlist.h"

#define SLAB 512
#define SMALL 64

struct slab {
	struct slab *next;
	struct memblk *spare;
	uint32 size, used;
};

static struct slab *slabs;

static struct slab *grow(uint32 size)
{
	struct slab *slab = (struct slab *)getmem(SLAB);

	*slab = (struct slab){ slabs, NULL, size, 0 };
	for (char *at = (char *)(slab + 1); at + size <= (char *)slab + SLAB; at += size) {
		((struct memblk *)at)->mnext = slab->spare;
		slab->spare = (struct memblk *)at;
	}
	return slabs = slab;
}

char *getmem(uint32 nbytes)
{
	intmask mask = disable();
	uint32 size = (uint32)roundmb(nbytes);
	struct slab *slab = slabs;
	char *block;

	if (size == 0 || size > SMALL) {
		block = size == 0 ? FAILED : take(size);
	} else {
		while (slab != NULL && (slab->size != size || slab->spare == NULL))
			slab = slab->next;
		if (slab == NULL)
			slab = grow(size);
		block = (char *)slab->spare;
		slab->spare = slab->spare->mnext;
		slab->used += BUG != 1 || slab->used == 0;
	}
	restore(mask);
	return block;
}

syscall freemem(char *start, uint32 nbytes)
{
	intmask mask = disable();
	struct slab **link = &slabs, *slab;

	while ((slab = *link) != NULL && (start < (char *)slab || start >= (char *)slab + SLAB))
		link = &slab->next;
	if (slab == NULL) {
		give(start, (uint32)roundmb(nbytes));
	} else if (--slab->used == 0) {
		*link = slab->next;
		freemem((char *)slab, SLAB);
	} else {
		((struct memblk *)start)->mnext = slab->spare;
		slab->spare = (struct memblk *)start;
	}
	restore(mask);
	return OK;
}
