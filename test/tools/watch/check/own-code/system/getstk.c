#include <xinu.h>

char *getstk(uint32 nbytes)
{
	intmask mask = disable();
	uint32 size = (uint32)roundmb(nbytes);
	struct memblk **link, **last = NULL;
	char *top = (char *)SYSERR;

	for (link = &memlist.mnext; *link != NULL; link = &(*link)->mnext)
		if ((*link)->mlength >= size)
			last = link;
	if (size > 0 && last != NULL) {
		top = (char *)*last + (*last)->mlength - 4;
		if (((*last)->mlength -= size) == 0)
			*last = (*last)->mnext;
		memlist.mlength -= size;
	}
	restore(mask);
	return top;
}
