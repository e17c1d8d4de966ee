/* xinu.h - as much of Xinu as sieve.c and calls.c use, for running them without it */
typedef int int32, process;

#define OK 0

#if __STDC_HOSTED__
#include <stdio.h>
#include <stdlib.h>
#define getmem malloc
#define freemem(block, nbytes) free(block)
#define kprintf printf
#else
char *getmem(unsigned nbytes);
void freemem(char *block, unsigned nbytes);
void kprintf(const char *format, ...);
#endif
