/* A buddy allocator over one arena from memlist. Its tree is an array, so it keeps no pointer to a free block. */
#include "memlist.h"

#define ARENA 65536
#define SMALLEST 16

static char *arena;
/* By node: the largest free block below it. */
static uint32 room[2 * ARENA / SMALLEST];

static void update(uint32 node, uint32 size)
{
	for (; node > 1; size *= 2) {
		uint32 a = room[node], b = room[node ^ 1];
		bool8 whole = BUG == 1 ? a == size || b == size : a == size && b == size;

		room[node /= 2] = whole ? 2 * size : a > b ? a : b;
	}
}

char *getmem(uint32 nbytes)
{
	intmask mask = disable();
	uint32 node, size = ARENA;

	if (arena == NULL) {
		arena = take(ARENA);
		room[1] = ARENA;
		for (node = 2; node < 2 * ARENA / SMALLEST; node++)
			room[node] = room[node / 2] / 2;
	}
	if (nbytes == 0 || nbytes > room[1]) {
		restore(mask);
		return FAILED;
	}
	for (node = 1; size > SMALLEST && size / 2 >= nbytes; size /= 2)
		node = 2 * node + (room[2 * node] < nbytes);
	room[node] = 0;
	update(node, size);
	restore(mask);
	return arena + node * size - ARENA;
}

syscall freemem(char *start, uint32 nbytes)
{
	intmask mask = disable();
	uint32 node, size = SMALLEST;

	if (arena == NULL || start < arena || start >= arena + ARENA) {
		give(start, (uint32)roundmb(nbytes));
		restore(mask);
		return OK;
	}
	for (node = (start - arena + ARENA) / SMALLEST; node > 0 && room[node] != 0; node /= 2)
		size *= 2;
	if (node > 0) {
		room[node] = size;
		update(node, size);
	}
	restore(mask);
	return node > 0 ? OK : SYSERR;
}
