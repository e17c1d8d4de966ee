/* time.c - the CPU's counter and the time of day */
#include "../lib/library.h"

/* Noon UTC on 1 January 2025, which is also what "xinu-mem boot" tells a kernel. */
#define SWITCHED_ON	1735732800
/* Stock Xinu's local time is that of the eastern United States. */
#define SECONDS_WEST	(5 * 60 * 60)

REPLACEABLE uint64 getticks(void)
{
	union words count;

	KEEP_FRAME();
	asm volatile("rdtsc" : "=a"(count.low), "=d"(count.high));
	return count.whole;
}

REPLACEABLE status getutime(uint32 *seconds)
{
	*seconds = SWITCHED_ON + clktime;
	return OK;
}

REPLACEABLE status gettime(uint32 *seconds)
{
	*seconds = SWITCHED_ON - SECONDS_WEST + clktime;
	return OK;
}
