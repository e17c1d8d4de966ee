/* time.c - clocks and sleeping. Time is simulated, so every run starts at the same moment. */
#include "internal.h"

#define BOOT_TIME	1700000000
#define MILLION		1000000

/* The kernel's count of microseconds wraps, so its milliseconds supply the high part. */
static uint64_t since_boot(void)
{
	uint64_t coarse = __sys_milliseconds() * 1000ULL;

	return coarse + (int32_t)(__sys_microseconds() - (uint32_t)coarse);
}

static struct timeval as_timeval(uint64_t microseconds)
{
	return (struct timeval){ microseconds / MILLION, microseconds % MILLION };
}

/* The first tick may come at once, so one more is needed for the whole delay to pass. */
HELPER int sleep_for(uint64_t microseconds)
{
	uint64_t ticks = microseconds == 0 ? 0 : (microseconds + 999) / 1000 + 1;

	__sys_sleepms(ticks > INT_MAX ? INT_MAX : ticks);
	return 0;
}

PUBLIC int gettimeofday(struct timeval *now, void *zone)
{
	if (now)
		*now = as_timeval(since_boot() + (uint64_t)BOOT_TIME * MILLION);
	return 0;
}

PUBLIC int clock_gettime(clockid_t clock, struct timespec *now)
{
	if (clock < CLOCK_REALTIME || clock > CLOCK_PROCESS_CPUTIME_ID)
		return fail(EINVAL);
	struct timeval passed = as_timeval(clock == CLOCK_PROCESS_CPUTIME_ID ? __sys_cputime() : since_boot());

	now->tv_sec = passed.tv_sec + (clock == CLOCK_REALTIME ? BOOT_TIME : 0);
	now->tv_nsec = passed.tv_usec * 1000;
	return 0;
}

PUBLIC time_t time(time_t *now)
{
	time_t seconds = BOOT_TIME + __sys_milliseconds() / 1000;

	return now ? *now = seconds : seconds;
}

PUBLIC clock_t clock(void)				{ return __sys_cputime(); }
PUBLIC double difftime(time_t later, time_t earlier)	{ return (double)later - earlier; }
PUBLIC unsigned sleep(unsigned seconds)			{ return sleep_for((uint64_t)seconds * MILLION); }
PUBLIC int usleep(useconds_t microseconds)		{ return sleep_for(microseconds); }

PUBLIC int nanosleep(const struct timespec *delay, struct timespec *left)
{
	if (delay->tv_sec < 0 || delay->tv_nsec < 0 || delay->tv_nsec >= 1000 * MILLION)
		return fail(EINVAL);
	return sleep_for((uint64_t)delay->tv_sec * MILLION + (delay->tv_nsec + 999) / 1000);
}

PUBLIC int getrusage(int who, struct rusage *usage)
{
	if (who != RUSAGE_SELF)
		__sys_unsupported("getrusage of anything but RUSAGE_SELF");
	usage->ru_utime = as_timeval(__sys_cputime());
	usage->ru_stime = as_timeval(0);
	usage->ru_minflt = __sys_procstat(__sys_getpid(), "minorFaults");
	usage->ru_majflt = __sys_procstat(__sys_getpid(), "majorFaults");
	return 0;
}
