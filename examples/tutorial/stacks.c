/* Chapter 2 of the tutorial: blocks come from the low end of memory, and stacks from the high end. */
#include <xinu.h>

void descend(int32 depth)
{
	int32 variable = depth;

	kprintf("call %d has its variable at %x\n", variable, &variable);
	if (depth < 3)
		descend(depth + 1);
}

process main(void)
{
	char *block = getmem(4096);
	pid32 first = create(descend, 4096, 30, "first", 1, 1);
	pid32 second = create(descend, 4096, 30, "second", 1, 1);

	kprintf("the block starts at        %x\n", block);
	kprintf("first's stack starts at    %x\n", proctab[first].prstkbase);
	kprintf("second's stack starts at   %x\n", proctab[second].prstkbase);
	resume(first);		/* runs to its end, since its priority is higher than main's */
	kill(second);
	freemem(block, 4096);
	return OK;
}
