/* xinu.h - Xinu's memory calls on the host's C library, for running a workload under Valgrind */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef unsigned char byte;
typedef unsigned uint32;
typedef int int32, process;

#define OK 0

#define kprintf printf
#define getmem malloc
#define freemem(block, nbytes) free(block)

/* A pool is only the size of its buffers, so that Valgrind sees each buffer as a block of its own. */
typedef int bpid32;
#define mkbufpool(size, count) (size)
#define getbuf malloc
#define freebuf free
