/* pools.c - buffers of one size, with a semaphore that counts the free ones */
#include <kernel.h>

enum { SMALLEST = 8, LARGEST = 8192, MOST_BUFFERS = 2048 };

/* The word before a buffer links it while it is free, and names its pool while it is in use. */
union header { struct bpentry *next; bpid32 pool; };

struct bpentry buftab[NBPOOLS];
bpid32 nbpools;

static void push(struct bpentry *pool, union header *header)
{
	header->next = pool->bpnext;
	pool->bpnext = (struct bpentry *)header;
}

bpid32 mkbufpool(int32 size, int32 count)
{
	uint32 flags = disable(), stride = sizeof(union header) + ((size + 3) & ~3);
	struct bpentry *pool = &buftab[nbpools];
	char *memory;

	if (size < SMALLEST || size > LARGEST || count < 1 || count > MOST_BUFFERS || nbpools == NBPOOLS) RETURN(SYSERR);
	memory = getmem(count * stride);
	if (memory == (char *)SYSERR) RETURN(SYSERR);
	pool->bpsem = semcreate(count);
	if (pool->bpsem == SYSERR) {
		freemem(memory, count * stride);
		RETURN(SYSERR);
	}
	pool->bpsize = stride - sizeof(union header);
	while (count-- > 0) push(pool, (union header *)(memory + count * stride));
	RETURN(nbpools++);
}

char *getbuf(bpid32 pool)
{
	uint32 flags = disable();
	union header *header;

	if (pool < 0 || pool >= nbpools) RETURN((char *)SYSERR);
	wait(buftab[pool].bpsem);
	header = (union header *)buftab[pool].bpnext;
	buftab[pool].bpnext = header->next;
	header->pool = pool;
	RETURN((char *)(header + 1));
}

int32 freebuf(char *buffer)
{
	uint32 flags = disable();
	union header *header = (union header *)buffer - 1;
	bpid32 pool = header->pool;

	if (pool < 0 || pool >= nbpools) RETURN(SYSERR);
	push(&buftab[pool], header);
	RETURN(signal(buftab[pool].bpsem));
}
