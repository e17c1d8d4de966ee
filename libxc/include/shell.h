/* shell.h - a small shell, and its commands */
#ifndef XINU_MEM_SHELL_H
#define XINU_MEM_SHELL_H

#include "kernel.h"

/* What a command returns. */
#if !defined SHELL_OK && !defined XINU_OWN_SHELL_OK
#define SHELL_OK	0
#endif
#if !defined SHELL_ERROR && !defined XINU_OWN_SHELL_ERROR
#define SHELL_ERROR	1
#endif
#if !defined SHELL_EXIT && !defined XINU_OWN_SHELL_EXIT
#define SHELL_EXIT	(-3)
#endif

#if !defined SHELL_BUFLEN && !defined XINU_OWN_SHELL_BUFLEN
#define SHELL_BUFLEN	129	/* bytes in a line, with its NUL	*/
#endif
#if !defined SHELL_MAXTOK && !defined XINU_OWN_SHELL_MAXTOK
#define SHELL_MAXTOK	32	/* words in a line			*/
#endif
#if !defined SHELL_ARGLEN && !defined XINU_OWN_SHELL_ARGLEN
#define SHELL_ARGLEN	161	/* the two together			*/
#endif
#if !defined SHELL_CMDSTK && !defined XINU_OWN_SHELL_CMDSTK
#define SHELL_CMDSTK	8192	/* the stack of a command's process	*/
#endif
#if !defined SHELL_CMDPRIO && !defined XINU_OWN_SHELL_CMDPRIO
#define SHELL_CMDPRIO	20	/* and its priority			*/
#endif
#if !defined SHELL_PROMPT && !defined XINU_OWN_SHELL_PROMPT
#define SHELL_PROMPT	"xsh $ "
#endif
#if !defined SHELL_STRTMSG && !defined XINU_OWN_SHELL_STRTMSG
#define SHELL_STRTMSG	"This is the shell of xinu-mem. Type help to list its commands.\n"
#endif
#if !defined SHELL_EXITMSG && !defined XINU_OWN_SHELL_EXITMSG
#define SHELL_EXITMSG	"The shell has ended.\n"
#endif

/* Runs the commands that are typed at a device, until exit or Ctrl-D. */
#ifndef XINU_OWN_shell
process	shell(did32 device);
#endif

/* A program that defines its own cmdtab and ncmd gives the shell those commands in place of ours. */
#ifndef XINU_OWN_cmdent
struct cmdent {
	char	*cname;
	int32	(*cfunc)(int32 nargs, char *args[]);
};

#ifndef XINU_OWN_cmdtab
extern const struct cmdent	cmdtab[];
#endif
#endif
#ifndef XINU_OWN_ncmd
extern uint32	ncmd;
#endif

/* args[0] is the command's name, and nargs counts it. */
#ifndef XINU_OWN_xsh_argecho
shellcmd	xsh_argecho(int32 nargs, char *args[]);
#endif
#ifndef XINU_OWN_xsh_clear
shellcmd	xsh_clear(int32 nargs, char *args[]);
#endif
#ifndef XINU_OWN_xsh_echo
shellcmd	xsh_echo(int32 nargs, char *args[]);
#endif
#ifndef XINU_OWN_xsh_exit
shellcmd	xsh_exit(int32 nargs, char *args[]);
#endif
#ifndef XINU_OWN_xsh_help
shellcmd	xsh_help(int32 nargs, char *args[]);
#endif
#ifndef XINU_OWN_xsh_kill
shellcmd	xsh_kill(int32 nargs, char *args[]);
#endif
#ifndef XINU_OWN_xsh_memdump
shellcmd	xsh_memdump(int32 nargs, char *args[]);
#endif
#ifndef XINU_OWN_xsh_memstat
shellcmd	xsh_memstat(int32 nargs, char *args[]);
#endif
#ifndef XINU_OWN_xsh_ps
shellcmd	xsh_ps(int32 nargs, char *args[]);
#endif
#ifndef XINU_OWN_xsh_sleep
shellcmd	xsh_sleep(int32 nargs, char *args[]);
#endif
#ifndef XINU_OWN_xsh_uptime
shellcmd	xsh_uptime(int32 nargs, char *args[]);
#endif

#endif
