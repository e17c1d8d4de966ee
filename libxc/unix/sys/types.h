/* sys/types.h - Unix's names for integers */
#ifndef XINU_MEM_SYS_TYPES_H
#define XINU_MEM_SYS_TYPES_H

#include <stddef.h>
#include <unix.h>

typedef pid32	pid_t;
typedef int32	ssize_t;
typedef int32	off_t;
typedef uint32	mode_t;

#endif
