/* commands.c - the table of the shell's commands, and the smallest of them */
#include "arguments.h"

REPLACEABLE const struct cmdent cmdtab[] = {
	{ "argecho", xsh_argecho },
	{ "clear", xsh_clear },
	{ "echo", xsh_echo },
	{ "exit", xsh_exit },
	{ "help", xsh_help },
	{ "kill", xsh_kill },
	{ "memdump", xsh_memdump },
	{ "memstat", xsh_memstat },
	{ "ps", xsh_ps },
	{ "sleep", xsh_sleep },
	{ "uptime", xsh_uptime },
};

REPLACEABLE uint32 ncmd = sizeof cmdtab / sizeof cmdtab[0];

REPLACEABLE shellcmd xsh_help(int32 nargs, char *args[])
{
	printf("The commands are:");
	for (uint32 i = 0; i < ncmd; i++)
		printf(" %s", cmdtab[i].cname);
	printf("\nA line that ends in & runs in the background.\n");
	return SHELL_OK;
}

REPLACEABLE shellcmd xsh_echo(int32 nargs, char *args[])
{
	for (int32 i = 1; i < nargs; i++)
		printf(i == 1 ? "%s" : " %s", args[i]);
	printf("\n");
	return SHELL_OK;
}

REPLACEABLE shellcmd xsh_argecho(int32 nargs, char *args[])
{
	for (int32 i = 0; i < nargs; i++)
		printf("args[%d] is \"%s\"\n", i, args[i]);
	return SHELL_OK;
}

REPLACEABLE shellcmd xsh_clear(int32 nargs, char *args[])
{
	if (nargs > 1)
		return usage("clear");
	printf("\033[2J\033[H");
	return SHELL_OK;
}

REPLACEABLE shellcmd xsh_exit(int32 nargs, char *args[])
{
	return SHELL_EXIT;
}

REPLACEABLE shellcmd xsh_sleep(int32 nargs, char *args[])
{
	uint32 seconds;

	if (nargs != 2 || !parse_number(args[1], 10, &seconds) || sleep(seconds) == SYSERR)
		return usage("sleep SECONDS");
	return SHELL_OK;
}

REPLACEABLE shellcmd xsh_uptime(int32 nargs, char *args[])
{
	uint32 seconds = clktime;

	if (nargs > 1)
		return usage("uptime");
	printf("up for %u:%02u:%02u\n", seconds / 3600, seconds / 60 % 60, seconds % 60);
	return SHELL_OK;
}
