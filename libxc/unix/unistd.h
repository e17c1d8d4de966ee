/* unistd.h - what a textbook program expects beyond unix.h, which declares the calls */
#ifndef XINU_MEM_UNISTD_H
#define XINU_MEM_UNISTD_H

#include <sys/types.h>

#define STDOUT_FILENO	1
#define STDERR_FILENO	2

/* Xinu's exit takes no status, so one that is given is dropped. */
#define EXIT_SUCCESS	0
#define EXIT_FAILURE	1
#define exit(status)	((void)(status + 0), exit())
#define _exit(status)	exit(status)

#define getpagesize()	NBPG

/* There is no errno. */
#define perror(what)	((void)kprintf("%s: SYSERR (run --strace says why)\n", what))

#endif
