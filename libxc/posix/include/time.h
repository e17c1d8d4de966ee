/* time.h - simulated time */
#ifndef XINU_POSIX_TIME_H
#define XINU_POSIX_TIME_H

#include <sys/types.h>

#define CLOCKS_PER_SEC			1000000L
#define CLOCK_REALTIME			0
#define CLOCK_MONOTONIC			1
#define CLOCK_PROCESS_CPUTIME_ID	2

struct timespec {
	time_t	tv_sec;
	long	tv_nsec;
};

time_t	time(time_t *now);
clock_t	clock(void);
double	difftime(time_t later, time_t earlier);
int	clock_gettime(clockid_t clock, struct timespec *now);
int	nanosleep(const struct timespec *delay, struct timespec *left);

#endif
