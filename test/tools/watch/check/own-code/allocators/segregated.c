/*
 * Size classes that are powers of two, each with a queue of spare blocks. Larger requests go to memlist.
 * With -DBATCH, an empty class is filled with several blocks at once.
 */
#include "memlist.h"

#define CLASSES 4
#define ROOM(class) (16u << (class))
#ifdef BATCH
#define REFILL 5
#else
#define REFILL 1
#endif

struct spare {
	struct spare *younger;
};

static struct queue {
	struct spare *oldest, *newest;
} queues[CLASSES];

/* CLASSES, if the size is too large for any. */
static uint32 class_of(uint32 nbytes)
{
	uint32 class = 0;

	while (class < CLASSES && ROOM(class) < nbytes)
		class++;
	return class;
}

static void push(struct queue *queue, char *block)
{
	struct spare *spare = (struct spare *)block;

	spare->younger = NULL;
	if (queue->oldest == NULL)
		queue->oldest = spare;
	else
		queue->newest->younger = spare;
	queue->newest = spare;
}

static char *pop(uint32 class)
{
	struct queue *queue = &queues[class];
	struct spare *spare;

	if (queue->oldest == NULL) {
		char *batch = take(REFILL * ROOM(class));

		if (batch == FAILED)
			return FAILED;
		for (uint32 i = 0; i < REFILL; i++)
			push(queue, batch + i * ROOM(class));
	}
	spare = queue->oldest;
	if (BUG != 1 || spare->younger != NULL)
		queue->oldest = spare->younger;
	return (char *)spare;
}

char *getmem(uint32 nbytes)
{
	intmask mask = disable();
	uint32 class = class_of(nbytes);
	char *block = FAILED;

	if (class == CLASSES)
		block = take((uint32)roundmb(nbytes));
	else if (nbytes > 0)
		block = pop(class);
	restore(mask);
	return block;
}

/* The kernel's getstk would not round a small stack up to its class. */
char *getstk(uint32 nbytes)
{
	char *block = getmem(nbytes);

	return block == FAILED ? FAILED : block + (uint32)roundmb(nbytes) - 4;
}

syscall freemem(char *start, uint32 nbytes)
{
	intmask mask = disable();
	uint32 class = class_of(nbytes);

	if (class == CLASSES)
		give(start, (uint32)roundmb(nbytes));
	else
		push(&queues[BUG == 2 && class == 1 ? 2 : class], start);
	restore(mask);
	return OK;
}
