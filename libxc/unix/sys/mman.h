/* sys/mman.h - mmap and its relatives, which are in unix.h */
#ifndef XINU_MEM_SYS_MMAN_H
#define XINU_MEM_SYS_MMAN_H

#include <unistd.h>

/* msync always waits, so it ignores Unix's third argument. */
#define MS_ASYNC	1
#define MS_SYNC		4
#define msync(address, length, ...)	msync(address, length)

#endif
