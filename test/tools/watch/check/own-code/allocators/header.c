/* Each block has its size and a mark in front of it, and freemem ignores the size that it is told. */
#include "memlist.h"

#define MAGIC 0x600DB10C

struct header {
	uint32 size, magic;
};

char *getmem(uint32 nbytes)
{
	intmask mask = disable();
	uint32 size = sizeof(struct header) + (uint32)roundmb(nbytes);
	struct header *header = (struct header *)(nbytes == 0 ? FAILED : take(size));

	if ((char *)header != FAILED) {
		header->size = BUG == 1 ? size - 8 : size;
		header->magic = MAGIC;
		header++;
	}
	restore(mask);
	return (char *)header;
}

#if BUG != 2
char *getstk(uint32 nbytes)
{
	char *block = getmem(nbytes);

	return block == FAILED ? FAILED : block + (uint32)roundmb(nbytes) - 4;
}
#endif

syscall freemem(char *block, uint32 ignored)
{
	struct header *header = (struct header *)block - 1;
	intmask mask;

	if (header->magic != MAGIC)
		return SYSERR;
	mask = disable();
	header->magic = 0;
	give((char *)header, header->size);
	restore(mask);
	return OK;
}

uint32 capacity(char *block)
{
	return ((struct header *)block)[-1].size - sizeof(struct header);
}
