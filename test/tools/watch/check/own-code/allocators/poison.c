/* Only freemem is replaced. It fills a block with a pattern, and holds it back for a while. */
#include "memlist.h"

#define HELD 8
#define POISON 0xDD

static struct {
	char *start;
	uint32 size;
} held[HELD];
static uint32 oldest;

syscall freemem(char *start, uint32 nbytes)
{
	uint32 size = (uint32)roundmb(nbytes);
	intmask mask;

	if (((uint32 *)start)[1] == POISON * 0x01010101u)
		return SYSERR;
	mask = disable();
	/* A process that is ending is still on its stack. */
	if (start + size - 4 != (char *)proctab[currpid].prstkbase)
		memset(start, POISON, size + (BUG == 1)); /* blame 1 */
	if (held[oldest].start != NULL) {
		((uint32 *)held[oldest].start)[1] = 0;
		memset(held[oldest].start, 0, held[oldest].size);
		give(held[oldest].start, held[oldest].size);
	}
	if (BUG != 2) {
		held[oldest].start = start;
		held[oldest].size = size;
	}
	oldest = (oldest + 1) % HELD;
	restore(mask);
	return OK;
}
