/* semaphores.c - counting semaphores */
#include "stub.h"

#define SEMAPHORES 8

static struct { int32 count; struct process *waiting; } semaphores[SEMAPHORES];
static sid32 nsemaphores;

sid32 semcreate(int32 count)
{
	if (nsemaphores == SEMAPHORES) return SYSERR;
	semaphores[nsemaphores].count = count;
	return nsemaphores++;
}

int32 wait(sid32 semaphore)
{
	uint32 flags = disable();

	if (semaphores[semaphore].count-- <= 0) block(&semaphores[semaphore].waiting);
	restore(flags);
	return OK;
}

int32 signal(sid32 semaphore)
{
	uint32 flags = disable();

	if (semaphores[semaphore].count++ < 0) ready(dequeue(&semaphores[semaphore].waiting));
	restore(flags);
	return OK;
}
