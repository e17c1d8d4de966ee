/* sys/resource.h - what a process has used */
#ifndef XINU_POSIX_SYS_RESOURCE_H
#define XINU_POSIX_SYS_RESOURCE_H

#include <sys/time.h>

#define RUSAGE_SELF	0

struct rusage {
	struct timeval	ru_utime, ru_stime;	/* all CPU time counts as the user's */
	long		ru_minflt, ru_majflt;
};

int	getrusage(int who, struct rusage *usage);

#endif
