/* clock.c - a tick each millisecond. A sleeper's key is how many ticks it wakes after the sleeper before it. */
#include <kernel.h>

enum { TIMER_COUNT = 0x40, TIMER_MODE = 0x43, RATE_GENERATOR = 0x34, COUNTS_PER_TICK = 1193 };
enum { LONGEST_SECONDS = 0x7fffffff / 1000 };

volatile uint32 milliseconds;

void clkinit(void)
{
	sleepq = newqueue();
	outb(TIMER_MODE, RATE_GENERATOR);
	outb(TIMER_COUNT, COUNTS_PER_TICK & 0xff);
	outb(TIMER_COUNT, COUNTS_PER_TICK >> 8);
	attach(CLOCK_IRQ, clkdisp);
}

void clkhandler(void)
{
	milliseconds++;
	if (IS_PROCESS(FIRST(sleepq))) queuetab[FIRST(sleepq)].qkey--;
	while (IS_PROCESS(FIRST(sleepq)) && queuetab[FIRST(sleepq)].qkey == 0) {
		makeready(unlink(FIRST(sleepq)));
		slice = 0;
	}
	if (--slice <= 0) resched();
}

int32 sleepms(int32 delay)
{
	uint32 flags = disable();
	int32 row = FIRST(sleepq);

	if (delay < 0) RETURN(SYSERR);
	if (delay > 0) {
		for (; IS_PROCESS(row) && queuetab[row].qkey <= delay; row = queuetab[row].qnext) delay -= queuetab[row].qkey;
		if (IS_PROCESS(row)) queuetab[row].qkey -= delay;
		linkbefore(row, currpid, delay);
		proctab[currpid].prstate = PR_SLEEP;
	}
	resched();
	RETURN(OK);
}

int32 sleep(int32 seconds)
{
	return seconds < 0 || seconds > LONGEST_SECONDS ? SYSERR : sleepms(1000 * seconds);
}

void unsleep(pid32 pid)
{
	int32 next = queuetab[pid].qnext;

	if (IS_PROCESS(next)) queuetab[next].qkey += queuetab[pid].qkey;
	unlink(pid);
}
