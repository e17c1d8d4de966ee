/* A bug for the checker to find: xinu-mem run examples/overflow.c */
#include <xinu.h>

process main(void)
{
	char *name = getmem(5);

	strcpy(name, "hello");
	freemem(name, 5);
	return OK;
}
