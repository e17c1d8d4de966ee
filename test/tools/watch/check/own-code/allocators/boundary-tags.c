/* An implicit list with boundary tags. It takes the heap over at its first call, and never touches memlist. */
#include <xinu.h>

#define USED 1
#define TAG(p) (*(uint32 *)(p))
#define SIZE(p) (TAG(p) & ~7)

static char *first, *last;

static void tag(char *block, uint32 size, uint32 used)
{
	TAG(block) = TAG(block + size - 4) = size | used;
}

char *getmem(uint32 nbytes)
{
	intmask mask = disable();
	uint32 size = (uint32)roundmb(nbytes) + 8;

	if (first == NULL) {
		first = (char *)memlist.mnext + 4;
		last = first + memlist.mnext->mlength - 8;
		TAG(first - 4) = TAG(last) = USED;
		tag(first, last - first, 0);
	}
	for (char *block = first; block < last && nbytes > 0; block += SIZE(block)) {
		uint32 room = SIZE(block);

		if ((TAG(block) & USED) || room < size)
			continue;
		if (room > size)
			tag(block + size, room - size, 0);
		tag(block, size, BUG == 1 ? 0 : USED);
		restore(mask);
		return block + 4;
	}
	restore(mask);
	return (char *)SYSERR;
}

char *getstk(uint32 nbytes)
{
	char *block = getmem(nbytes);

	return block == (char *)SYSERR ? block : block + (uint32)roundmb(nbytes) - 4;
}

syscall freemem(char *start, uint32 ignored)
{
	char *block = start - 4;
	intmask mask;
	uint32 size;

	if (block < first || block >= last || !(TAG(block) & USED))
		return SYSERR;
	mask = disable();
	size = SIZE(block);
	TAG(block) &= ~USED;
	if (!(TAG(block + size) & USED))
		size += SIZE(block + size);
	if (!(TAG(block - 4) & USED)) {
		size += SIZE(block - 4);
		block -= SIZE(block - 4);
	}
	tag(block, size, 0);
	restore(mask);
	return OK;
}

uint32 capacity(char *start)
{
	char *block = start - 4;

	return TAG(block + SIZE(block) - 4) == TAG(block) ? SIZE(block) - 8 : 0;
}
