/* queues.c - doubly linked lists of processes, all in one table */
#include <kernel.h>

enum { QUEUES = NSEM + 2, NO_ROW = -1, HIGHEST_KEY = 0x7fffffff };

struct qentry queuetab[NPROC + 2 * QUEUES];
qid16 readylist, sleepq;

qid16 newqueue(void)
{
	static int32 made;
	qid16 head = NPROC + 2 * made++;

	queuetab[head] = (struct qentry){ HIGHEST_KEY, TAIL(head), NO_ROW };
	queuetab[TAIL(head)] = (struct qentry){ -HIGHEST_KEY - 1, NO_ROW, head };
	return head;
}

void linkbefore(int32 row, pid32 pid, int32 key)
{
	qid16 previous = queuetab[row].qprev;

	queuetab[pid] = (struct qentry){ key, row, previous };
	queuetab[previous].qnext = queuetab[row].qprev = pid;
}

pid32 unlink(pid32 pid)
{
	struct qentry *row = &queuetab[pid];

	queuetab[row->qprev].qnext = row->qnext;
	queuetab[row->qnext].qprev = row->qprev;
	row->qnext = row->qprev = NO_ROW;
	return pid;
}
