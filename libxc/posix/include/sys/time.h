/* sys/time.h - the time of day */
#ifndef XINU_POSIX_SYS_TIME_H
#define XINU_POSIX_SYS_TIME_H

#include <time.h>

struct timeval {
	time_t		tv_sec;
	suseconds_t	tv_usec;
};

int	gettimeofday(struct timeval *now, void *zone);

#endif
