/* signal.h - the numbers that WTERMSIG gives. No signal can be sent or caught */
#ifndef XINU_POSIX_SIGNAL_H
#define XINU_POSIX_SIGNAL_H

#include <sys/types.h>

#define SIGILL	4
#define SIGABRT	6
#define SIGBUS	7
#define SIGFPE	8
#define SIGKILL	9
#define SIGSEGV	11

#endif
