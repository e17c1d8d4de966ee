/* memory.c - first fit from a list of holes, which is kept in order of address and merges neighbours */
#include "stub.h"

#define ROUNDED(nbytes) (((nbytes) + 7) & ~7)
#define END(hole) ((struct hole *)((char *)(hole) + (hole)->nbytes))

struct hole { struct hole *next; uint32 nbytes; };

/* The head of the list. It has no bytes, so nothing merges with it. */
static struct hole holes;

void meminit(char *start, uint32 nbytes)
{
	freemem(start, nbytes);
}

char *getmem(uint32 nbytes)
{
	uint32 flags = disable();
	struct hole *before = &holes, *hole, *rest;

	nbytes = ROUNDED(nbytes);
	for (hole = holes.next; hole != NULL && hole->nbytes < nbytes; hole = hole->next) before = hole;
	if (hole != NULL && hole->nbytes > nbytes) {
		rest = (struct hole *)((char *)hole + nbytes);
		rest->next = hole->next;
		rest->nbytes = hole->nbytes - nbytes;
		before->next = rest;
	} else if (hole != NULL)
		before->next = hole->next;
	restore(flags);
	return hole != NULL ? (char *)hole : (char *)SYSERR;
}

static void mergewithnext(struct hole *hole)
{
	if (END(hole) != hole->next) return;
	hole->nbytes += hole->next->nbytes;
	hole->next = hole->next->next;
}

int32 freemem(char *block, uint32 nbytes)
{
	uint32 flags = disable();
	struct hole *freed = (struct hole *)block, *before = &holes, *after;

	for (after = holes.next; after != NULL && after < freed; after = after->next) before = after;
	freed->nbytes = ROUNDED(nbytes);
	freed->next = after;
	before->next = freed;
	mergewithnext(freed);
	mergewithnext(before);
	restore(flags);
	return OK;
}
