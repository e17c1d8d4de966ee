/* process.c - the ready process of highest priority runs, and equals take turns */
#include <kernel.h>

enum { SLICE_MILLISECONDS = 2, SMALLEST_STACK = 400, INTERRUPTS_ON = 0x200 };

/* What ctxsw leaves on a stack, from the lowest address up. */
struct context { uint32 edi, esi, *frame, esp, ebx, edx, ecx, eax, flags, ebp, eip; };

struct procent proctab[NPROC];
pid32 currpid;
int32 prcount;
/* The ticks that are left of the current process's turn. */
int32 slice = SLICE_MILLISECONDS;

void makeready(pid32 pid)
{
	int32 priority = proctab[pid].prprio, row = FIRST(readylist);

	while (queuetab[row].qkey >= priority) row = queuetab[row].qnext;
	linkbefore(row, pid, priority);
	proctab[pid].prstate = PR_READY;
}

/* Interrupts must be off. A process that is to stop running sets its state first. */
void resched(void)
{
	struct procent *old = &proctab[currpid];

	slice = SLICE_MILLISECONDS;
	if (old->prstate == PR_CURR && old->prprio > queuetab[FIRST(readylist)].qkey) return;
	if (old->prstate == PR_CURR) makeready(currpid);
	currpid = unlink(FIRST(readylist));
	proctab[currpid].prstate = PR_CURR;
#ifdef PAGING
	loadcr3(proctab[currpid].prpdir);
#endif
	ctxsw(&old->prstkptr, &proctab[currpid].prstkptr);
}

/* Where a process's function returns to. */
void userret(void)
{
	kill(currpid);
}

/* Pids go round, so that one is not used again soon. The table must have a free row. */
static pid32 newpid(void)
{
	static pid32 last;

	do last = (last + 1) % NPROC;
	while (proctab[last].prstate != PR_FREE);
	return last;
}

/* Lays out a stack as if userret had called the function, and that had at once been switched from. */
static char *firstcontext(uint32 *top, void *function, uint32 nargs, __builtin_va_list args)
{
	uint32 *call = top - nargs - 1;
	struct context *context = (struct context *)call - 1;

	*top = STACKMAGIC;
	call[0] = (uint32)userret;
	for (uint32 i = 1; i <= nargs; i++) call[i] = __builtin_va_arg(args, uint32);
	*context = (struct context){ .frame = &context->ebp, .flags = INTERRUPTS_ON, .ebp = (uint32)top, .eip = (uint32)function };
	return (char *)context;
}

pid32 create(void *function, uint32 stackbytes, int32 priority, char *name, uint32 nargs, ...)
{
	uint32 flags = disable(), length = ROUNDED(stackbytes < SMALLEST_STACK ? SMALLEST_STACK : stackbytes);
	__builtin_va_list args;
	struct procent *new;
	char *top;

	if (priority < 1 || prcount == NPROC) RETURN(SYSERR);
	top = getstk(length);
	if (top == (char *)SYSERR) RETURN(SYSERR);
	new = &proctab[newpid()];
	*new = (struct procent){ .prstate = PR_SUSP, .prprio = priority, .prstkbase = top, .prstklen = length, .prsem = -1, .prparent = currpid };
#ifdef PAGING
	new->prpdir = kerneldir;
#endif
	strncpy(new->prname, name, PNMLEN - 1);
	__builtin_va_start(args, nargs);
	new->prstkptr = firstcontext((uint32 *)top, function, nargs, args);
	__builtin_va_end(args);
	prcount++;
	RETURN(new - proctab);
}

/* Returns the process's priority. */
int32 resume(pid32 pid)
{
	uint32 flags = disable();
	int32 priority;

	if (!IS_LIVE(pid) || proctab[pid].prstate != PR_SUSP) RETURN(SYSERR);
	priority = proctab[pid].prprio;
	makeready(pid);
	resched();
	RETURN(priority);
}

/* A process that kills itself goes on using its freed stack, until it has switched away. */
int32 kill(pid32 pid)
{
	uint32 flags = disable();
	struct procent *victim;

	if (!IS_LIVE(pid) || pid == NULLPROC) RETURN(SYSERR);
	victim = &proctab[pid];
	if (victim->prstate == PR_WAIT) semtab[victim->prsem].scount++;
	if (victim->prstate == PR_WAIT || victim->prstate == PR_READY) unlink(pid);
	if (victim->prstate == PR_SLEEP) unsleep(pid);
#ifdef PAGING
	freespace(pid);
#endif
	freestk(victim->prstkbase, victim->prstklen);
	victim->prstate = PR_FREE;
	if (--prcount == 1) poweroff();
	if (pid == currpid) resched();
	RETURN(OK);
}
