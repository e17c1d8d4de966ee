/* pools.c - buffers of one size, with a semaphore that counts the free ones */
#include "stub.h"

#define POOLS 4

/* The word before a buffer links it while it is free, and names its pool while it is in use. */
union header { union header *next; bpid32 pool; };

static struct { union header *free; sid32 available; } pools[POOLS];
static bpid32 npools;

bpid32 mkbufpool(int32 size, int32 count)
{
	int32 stride = sizeof(union header) + size, i;
	char *memory;

	if (npools == POOLS) return SYSERR;
	memory = getmem(count * stride);
	for (i = count - 1; i >= 0; i--) {
		union header *header = (union header *)(memory + i * stride);

		header->next = pools[npools].free;
		pools[npools].free = header;
	}
	pools[npools].available = semcreate(count);
	return npools++;
}

char *getbuf(bpid32 pool)
{
	uint32 flags = disable();
	union header *header;

	wait(pools[pool].available);
	header = pools[pool].free;
	pools[pool].free = header->next;
	header->pool = pool;
	restore(flags);
	return (char *)(header + 1);
}

int32 freebuf(char *buffer)
{
	uint32 flags = disable();
	union header *header = (union header *)buffer - 1;
	bpid32 pool = header->pool;

	header->next = pools[pool].free;
	pools[pool].free = header;
	signal(pools[pool].available);
	restore(flags);
	return OK;
}
