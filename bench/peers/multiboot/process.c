/* process.c - a scheduler that always runs the ready process of highest priority, with no clock */
#include "stub.h"

#define PROCESSES 4
#define SAVED_REGISTERS 8

struct process { struct process *next; int32 priority; uint32 *stack; };

/* Process 0 is the start-up code. Its priority is 0, so it goes on only when no other process can. */
static struct process processes[PROCESSES], *current = processes, *readylist;
static pid32 nprocesses = 1;

/* Every queue is in order of priority, and then of arrival. */
static void enqueue(struct process **queue, struct process *process)
{
	while (*queue != NULL && (*queue)->priority >= process->priority) queue = &(*queue)->next;
	process->next = *queue;
	*queue = process;
}

struct process *dequeue(struct process **queue)
{
	struct process *first = *queue;

	*queue = first->next;
	return first;
}

/* Puts the current process in a queue, and runs the first that is ready. */
void block(struct process **queue)
{
	struct process *old = current;

	enqueue(queue, old);
	current = dequeue(&readylist);
	switchstacks(&old->stack, current->stack);
}

void ready(struct process *process)
{
	enqueue(&readylist, process);
	if (process->priority >= current->priority) block(&readylist);
}

/* Where a process's function returns to. */
static void finish(void)
{
	static struct process *finished;

	block(&finished);
}

pid32 create(void *function, uint32 stackbytes, int32 priority, char *name, uint32 nargs, ...)
{
	__builtin_va_list args;
	uint32 *stack, i;

	if (nprocesses == PROCESSES) return SYSERR;
	stack = (uint32 *)(getmem(stackbytes) + stackbytes) - nargs;
	__builtin_va_start(args, nargs);
	for (i = 0; i < nargs; i++) stack[i] = __builtin_va_arg(args, uint32);
	__builtin_va_end(args);
	*--stack = (uint32)finish;
	*--stack = (uint32)function;
	processes[nprocesses].stack = stack - SAVED_REGISTERS;
	processes[nprocesses].priority = priority;
	return nprocesses++;
}

int32 resume(pid32 pid)
{
	ready(&processes[pid]);
	return OK;
}
