/* sys/wait.h - waiting for a child */
#ifndef XINU_POSIX_SYS_WAIT_H
#define XINU_POSIX_SYS_WAIT_H

#include <signal.h>
#include <sys/wait-status.h>

pid_t	wait(int *status), waitpid(pid_t pid, int *status, int options);

#endif
