/* Chapter 5 of the tutorial: this program has a bug on purpose. */
#include <xinu.h>

process main(void)
{
	char *greeting = getmem(8);
	char *table;

	strcpy(greeting, "hello, world");
	table = getmem(4000000);	/* more than there is, so this should fail */
	kprintf("getmem returned %d\n", table);
	freemem(greeting, 8);
	return OK;
}
