/* sys/types.h - Unix's names for integers */
#ifndef XINU_POSIX_SYS_TYPES_H
#define XINU_POSIX_SYS_TYPES_H

#include <stddef.h>
#include <stdint.h>

typedef int		pid_t, ssize_t, clockid_t;
typedef long		off_t, time_t, clock_t, suseconds_t;
typedef unsigned	mode_t, useconds_t, uint;
typedef char		*caddr_t;

#endif
