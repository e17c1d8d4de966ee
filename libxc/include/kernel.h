/* kernel.h - Xinu's basic types and results, and output that works anywhere */
#ifndef XINU_MEM_KERNEL_H
#define XINU_MEM_KERNEL_H

/* Integers by width. */
typedef unsigned char		byte;
typedef unsigned char		uint8;
typedef short			int16;
typedef unsigned short		uint16;
typedef int			int32;
typedef unsigned int		uint32;
typedef unsigned long long	uint64;

/* Integers by purpose. */
typedef byte	bool8;		/* TRUE or FALSE			*/
typedef int32	pid32;		/* a process: a row of proctab		*/
typedef int32	sid32;		/* a semaphore: a row of semtab		*/
typedef int32	bpid32;		/* a buffer pool: a row of buftab	*/
typedef int16	qid16;		/* a queue: its head's row of queuetab	*/
typedef int32	did32;		/* a device, such as CONSOLE		*/
typedef int16	pri16;		/* a priority; the larger runs first	*/
typedef uint32	umsg32;		/* a message				*/
typedef uint32	intmask;	/* what disable gives and restore takes	*/

/* Return types that tell the reader what kind of function this is. */
typedef int32	syscall;
typedef int32	devcall;
typedef int32	shellcmd;
typedef int32	process;
typedef int32	status;
typedef void	interrupt;

#define local	static

#define FALSE	0
#define TRUE	1

#define NULL	0
#define NULLCH	'\0'
#define NULLSTR	""

/* Results. A call that returns a pointer fails with (char *)SYSERR, never with NULL. */
#define OK	( 1)
#define SYSERR	(-1)
#define EOF	(-2)
#define TIMEOUT	(-3)

/* Marks a call that a program may define for itself. Each call of it must stay a call, and its first five
 * bytes are left free, so that the kernel can see it begin and return. */
#ifdef __clang__
#define XINU_REPLACEABLE	__attribute__((noinline, patchable_function_entry(5)))
#elif __GNUC__ >= 8
#define XINU_REPLACEABLE	__attribute__((noipa, patchable_function_entry(5)))
#else
#define XINU_REPLACEABLE
#endif

/* Prints on the console without blocking. The conversions are those of printf, plus a rough %f. */
syscall	kprintf(char *format, ...);
syscall	kputc(byte c);

/* Prints "panic: " and the reason, then stops the machine. */
void	panic(char *reason);

/* Stops the machine. */
void	halt(void);

/* Under "run --dump", saves the machine in a file named after the label. Always OK. Real Xinu has no such call. */
#ifndef XINU_OWN_memdump
syscall	memdump(const char *label);
#endif

/* Says that all user processes have completed, and stops the machine. */
#ifndef XINU_OWN_xdone
void	xdone(void);
#endif

#endif
