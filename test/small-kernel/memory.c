/* memory.c - the free list, in order of address. Blocks come from its low end, and stacks from its high end. */
#include <kernel.h>

#define END(hole) ((char *)(hole) + (hole)->mlength)

/* Its length is the total of the holes. */
struct memblk memlist;
char *minheap, *maxheap;

/* Makes the bytes from `start` to `limit` a hole, and links it in after `before`. */
static struct memblk *addhole(struct memblk *before, char *start, char *limit)
{
	struct memblk *hole = (struct memblk *)start;

	hole->mnext = before->mnext;
	hole->mlength = limit - start;
	before->mnext = hole;
	return hole;
}

void meminit(void)
{
	minheap = end;
	maxheap = ramend - 1;
	memlist.mlength = ramend - end;
	addhole(&memlist, end, ramend);
}

char *getmem(uint32 nbytes)
{
	uint32 flags = disable(), size = ROUNDED(nbytes);
	struct memblk *before = &memlist, *hole;

	while ((hole = before->mnext) != NULL && hole->mlength < size) before = hole;
	if (size == 0 || hole == NULL) RETURN((char *)SYSERR);
	before->mnext = hole->mnext;
	if (hole->mlength > size) addhole(before, (char *)hole + size, END(hole));
	memlist.mlength -= size;
	RETURN((char *)hole);
}

static void absorbnext(struct memblk *hole)
{
	struct memblk *next = hole->mnext;

	if (END(hole) != (char *)next) return;
	hole->mlength += next->mlength;
	hole->mnext = next->mnext;
}

/* Takes any part of the heap that is not free already. */
int32 freemem(char *block, uint32 nbytes)
{
	uint32 flags = disable(), size = ROUNDED(nbytes);
	struct memblk *before = &memlist, *after;

	if (size == 0 || block < minheap || block > maxheap || size - 1 > (uint32)(maxheap - block)) RETURN(SYSERR);
	while ((after = before->mnext) != NULL && (char *)after < block) before = after;
	if (before != &memlist && END(before) > block) RETURN(SYSERR);
	if (after != NULL && block + size > (char *)after) RETURN(SYSERR);
	absorbnext(addhole(before, block, block + size));
	if (before != &memlist) absorbnext(before);
	memlist.mlength += size;
	RETURN(OK);
}

/* Returns the address of the stack's highest word. */
char *getstk(uint32 nbytes)
{
	uint32 flags = disable(), size = ROUNDED(nbytes);
	struct memblk **link = NULL, *hole;
	char *limit;

	for (hole = &memlist; hole->mnext != NULL; hole = hole->mnext)
		if (hole->mnext->mlength >= size) link = &hole->mnext;
	if (size == 0 || link == NULL) RETURN((char *)SYSERR);
	hole = *link;
	limit = END(hole);
	hole->mlength -= size;
	if (hole->mlength == 0) *link = hole->mnext;
	memlist.mlength -= size;
	RETURN(limit - sizeof(uint32));
}

int32 freestk(char *top, uint32 nbytes)
{
	return freemem(top + sizeof(uint32) - ROUNDED(nbytes), nbytes);
}
