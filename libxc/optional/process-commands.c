/* process-commands.c - the shell's ps and kill */
#include "arguments.h"

REPLACEABLE shellcmd xsh_ps(int32 nargs, char *args[])
{
	static char *const states[] = { "free", "current", "ready", "receive", "sleep", "suspend", "wait",
					"recvtime", "page" };

	if (nargs > 1)
		return usage("ps");
	printf("pid  name             state     priority  parent  stack base  stack size\n");
	for (pid32 pid = 0; pid < NPROC; pid++) {
		struct procent *row = &proctab[pid];

		if (row->prstate != PR_FREE)
			printf("%3d  %-15s  %-8s  %8d  %6d  0x%08x  %10u\n", pid, row->prname,
			       row->prstate <= PR_PAGE ? states[row->prstate] : "?", row->prprio, row->prparent,
			       row->prstkbase, row->prstklen);
	}
	return SHELL_OK;
}

REPLACEABLE shellcmd xsh_kill(int32 nargs, char *args[])
{
	uint32 pid;

	if (nargs != 2 || !parse_number(args[1], 10, &pid))
		return usage("kill PID");
	if (kill(pid) != SYSERR)
		return SHELL_OK;
	fprintf(stderr, pid == NULLPROC ? "the null process cannot be killed\n" : "there is no process %u\n", pid);
	return SHELL_ERROR;
}
