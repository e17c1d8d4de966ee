/* Chapter 6 of the tutorial: which of two holes does getmem use? It runs here and on real Xinu. */
#include <xinu.h>

process main(void)
{
	char *large = getmem(96);
	char *wall = getmem(8);		/* keeps the holes apart */
	char *small = getmem(24);
	char *end = getmem(8);
	char *block;

	freemem(large, 96);
	freemem(small, 24);
	block = getmem(24);
	kprintf("24 bytes came from %s\n",
		block == large ? "the large hole" : block == small ? "the small hole" : "somewhere else");
	freemem(block, 24);
	freemem(wall, 8);
	freemem(end, 8);
	return OK;
}
