/* Something for each part of the page:
 * xinu-mem run examples/page-demo.c --frames 4 --report demo.html
 */
#include <xinu.h>

process reader(bpid32 pool)
{
	char *buffer = getbuf(pool);	/* blocks */

	kprintf("reader got a buffer\n");
	freebuf(buffer);
	return OK;
}

process pager(void)
{
	char *pages = vgetmem(6 * NBPG);
	int32 i, sum = 0;

	for (i = 0; i < 6; i++) {
		if (i % 2 == 0)
			pages[i * NBPG] = 'a' + i;
		else
			sum += pages[i * NBPG];
	}
	vfreemem(pages, 6 * NBPG);
	return sum;
}

process main(void)
{
	char *a = getmem(24);
	char *b = getmem(100);
	char *c = getmem(500);
	bpid32 pool = mkbufpool(32, 2);
	char *first = getbuf(pool);
	char *second = getbuf(pool);

	freemem(b, 100);	/* leaves a hole */
	b = getmem(40);		/* splits the hole */

	kprintf("main holds both buffers\n");
	resume(create(reader, 4096, 30, "reader", 1, pool));
	resume(vcreate(pager, 4096, 6, 30, "pager", 0));
	sleepms(20);
	sprintf(first, "hello");
	freebuf(first);		/* wakes the reader */
	freebuf(second);

	freemem(a, 24);
	freemem(b, 40);		/* joins both sides */
	freemem(c, 500);
	return OK;
}
