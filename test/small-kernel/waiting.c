/* waiting.c - semaphores and messages */
#include <kernel.h>

#define IS_IN_USE(semaphore) ((uint32)(semaphore) < NSEM && semtab[semaphore].sstate)

struct sentry semtab[NSEM];

void seminit(void)
{
	for (sid32 semaphore = 0; semaphore < NSEM; semaphore++) semtab[semaphore].squeue = newqueue();
}

sid32 semcreate(int32 count)
{
	uint32 flags = disable();
	sid32 semaphore = 0;

	while (IS_IN_USE(semaphore)) semaphore++;
	if (count < 0 || semaphore == NSEM) RETURN(SYSERR);
	semtab[semaphore].sstate = 1;
	semtab[semaphore].scount = count;
	RETURN(semaphore);
}

int32 wait(sid32 semaphore)
{
	uint32 flags = disable();

	if (!IS_IN_USE(semaphore)) RETURN(SYSERR);
	if (semtab[semaphore].scount-- > 0) RETURN(OK);
	linkbefore(TAIL(semtab[semaphore].squeue), currpid, 0);
	proctab[currpid].prsem = semaphore;
	proctab[currpid].prstate = PR_WAIT;
	resched();
	RETURN(OK);
}

int32 signal(sid32 semaphore)
{
	uint32 flags = disable();

	if (!IS_IN_USE(semaphore)) RETURN(SYSERR);
	if (semtab[semaphore].scount++ >= 0) RETURN(OK);
	makeready(unlink(FIRST(semtab[semaphore].squeue)));
	resched();
	RETURN(OK);
}

/* A process holds one message at most. */
int32 send(pid32 pid, umsg32 message)
{
	uint32 flags = disable();

	if (!IS_LIVE(pid) || proctab[pid].prhasmsg) RETURN(SYSERR);
	proctab[pid].prmsg = message;
	proctab[pid].prhasmsg = 1;
	if (proctab[pid].prstate != PR_RECV) RETURN(OK);
	makeready(pid);
	resched();
	RETURN(OK);
}

umsg32 receive(void)
{
	uint32 flags = disable();
	struct procent *self = &proctab[currpid];

	while (!self->prhasmsg) {
		self->prstate = PR_RECV;
		resched();
	}
	self->prhasmsg = 0;
	RETURN(self->prmsg);
}
