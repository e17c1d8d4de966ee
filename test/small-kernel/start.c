/* start.c - sets the kernel up, starts main, and becomes the null process */
#include <kernel.h>

enum { NULL_STACK_BYTES = 8192, MAIN_STACK_BYTES = 65536, MAIN_PRIORITY = 20 };

process main(void);

void nulluser(void)
{
	struct procent *self = &proctab[NULLPROC];

	trapinit();
	meminit();
	seminit();
	readylist = newqueue();
	clkinit();
	ttyinit();

	self->prstate = PR_CURR;
	/* The first stack comes from the top of the heap, so it is the one that this code has been running on. */
	self->prstkbase = getstk(NULL_STACK_BYTES);
	self->prstklen = NULL_STACK_BYTES;
	strncpy(self->prname, "prnull", PNMLEN);
	prcount = 1;
#ifdef PAGING
	paginit();
#endif

	asm volatile("sti");
	resume(create(main, MAIN_STACK_BYTES, MAIN_PRIORITY, "Main process", 0));
	for (;;)
		;
}
