/* sys/wait.h - waitpid with Unix's three arguments */
#ifndef XINU_MEM_SYS_WAIT_H
#define XINU_MEM_SYS_WAIT_H

#include <unistd.h>

/* No exit status is kept, so the second argument is left alone, and there are no options. */
#define waitpid(pid, ...)	waitpid(pid)

/* Without this, wait(NULL) would compile, and wait on semaphore 0. */
#define wait(status)	_Pragma("GCC error \"wait is Xinu's call for semaphores: for a child, keep fork's result and use waitpid(pid, NULL, 0); for a semaphore, write (wait)(sem)\"") SYSERR

#define WEXITSTATUS(status)	_Pragma("GCC error \"no exit status is kept: pass the result in a MAP_SHARED region or a global variable\"") 0
#define WIFEXITED(status)	WEXITSTATUS(status)
#define WNOHANG		_Pragma("GCC error \"waitpid has no options: it always blocks\"") 0

#endif
