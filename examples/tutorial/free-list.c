/* Chapter 1 of the tutorial: getmem splits a free block, and freemem joins its neighbours. */
#include <xinu.h>

/* Follows the free list, and prints each block's length and address. */
void show(char *when)
{
	struct memblk *block;

	kprintf("%-14s", when);
	for (block = memlist.mnext; block != NULL; block = block->mnext)
		kprintf(" -> %d at %x", block->mlength, block);
	kprintf("\n");
}

process main(void)
{
	char *a, *b, *c;

	show("at the start");
	a = getmem(16);
	b = getmem(100);
	c = getmem(32);
	show("take a, b, c");
	freemem(b, 100);
	show("free b");
	b = getmem(40);
	show("take 40");
	freemem(a, 16);
	show("free a");
	freemem(b, 40);
	show("free the 40");
	freemem(c, 32);
	show("free c");
	return OK;
}
