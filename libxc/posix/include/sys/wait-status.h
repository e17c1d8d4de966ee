/* sys/wait-status.h - the parts of the status that wait stores */
#ifndef XINU_POSIX_SYS_WAIT_STATUS_H
#define XINU_POSIX_SYS_WAIT_STATUS_H

#define WNOHANG		1
#define WUNTRACED	2
#define WCONTINUED	8

#define WTERMSIG(status)	((status) & 0x7F)
#define WEXITSTATUS(status)	(((status) >> 8) & 0xFF)
#define WIFEXITED(status)	(WTERMSIG(status) == 0)
#define WIFSIGNALED(status)	(WTERMSIG(status) != 0)

/* No process is ever stopped, and none leaves a core file. */
#define WIFSTOPPED(status)	((void)(status), 0)
#define WIFCONTINUED(status)	WIFSTOPPED(status)
#define WCOREDUMP(status)	WIFSTOPPED(status)
#define WSTOPSIG(status)	WEXITSTATUS(status)

#endif
