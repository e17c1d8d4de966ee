/* overlap.c - a process writes to one page, while main keeps a pattern in AREA: stack, heap or constants */
#include <paging.h>

enum { AREA_BYTES = 3 * NBPG, PATTERN = 0x5a };

static const char constants[AREA_BYTES] = { [0 ... AREA_BYTES - 1] = PATTERN };
/* A whole page of the area, for a faulty getframe to hand out. */
char *overlapped;

process writer(void)
{
	*(volatile uint32 *)VHEAP = 7;
	return OK;
}

process main(void)
{
	char stack[AREA_BYTES], *heap = getmem(AREA_BYTES);

	memset(stack, PATTERN, AREA_BYTES);
	memset(heap, PATTERN, AREA_BYTES);
	overlapped = (char *)BASE(AREA + NBPG);
	resume(vcreate(writer, 30, "writer", 0));
	if (*overlapped != PATTERN) kprintf("WRONG: main has lost its pattern\n");
	return freemem(heap, AREA_BYTES);
}
