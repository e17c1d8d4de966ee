/* stdio.h - input and output. There is no FILE: a stream is a device's number */
#ifndef XINU_MEM_STDIO_H
#define XINU_MEM_STDIO_H

#include "process.h"

#define stdin	(proctab[currpid].prdesc[0])
#define stdout	(proctab[currpid].prdesc[1])
#define stderr	(proctab[currpid].prdesc[2])

/* The conversions are %c %s %d %u %o %x %X %b (binary) and %%, with '-', '0', a width, a precision and '*'.
 * Any other letter is printed and takes no argument, so %ld prints "ld".
 */
int32	printf(const char *format, ...);
int32	fprintf(int device, char *format, ...);
int32	sprintf(char *buffer, char *format, ...);

/* Unlike ISO C's, this putc takes the device first. */
syscall	putc(did32 device, char c);

/* Both return c, or EOF on failure. */
int32	fputc(int32 c, int32 device);
int32	putchar(int32 c);

/* Adds no newline. Returns what its last putc returned, or 0 for an empty string. */
int32	fputs(char *string, int32 device);

/* Both return EOF on failure. */
#ifndef XINU_OWN_fgetc
int32	fgetc(int device);
#endif
#ifndef XINU_OWN_getchar
int32	getchar(void);
#endif

/* Reads a line, with its newline, or size - 1 characters, and adds a NUL. Returns NULL at the end of the file. */
#ifndef XINU_OWN_fgets
char	*fgets(char *buffer, int32 size, int32 device);
#endif

/* The conversions are %d %u %o %x %c %s %[...] and %%, with '*', a width, 'h' and 'l'. Each returns how many
 * values it has stored, or -1 if the input ends before the first.
 */
#ifndef XINU_OWN_scanf
int32	scanf(char *format, ...);
#endif
#ifndef XINU_OWN_fscanf
int32	fscanf(int32 device, char *format, ...);
#endif
#ifndef XINU_OWN_sscanf
int32	sscanf(char *string, char *format, ...);
#endif

#endif
