/* process.c - the start and the end of a process, and its children */
#include "internal.h"

#define MOST_HANDLERS	64

typedef void (*handler_t)(void);

/* From the linker script. */
extern int __posix_data[], __posix_edata[], __posix_data_image[];
extern handler_t __posix_init[], __posix_einit[], __posix_fini[], __posix_efini[];

static handler_t exit_handlers[MOST_HANDLERS];
static int exit_handler_count;

/* It runs before main. The kernel has mapped zeros where the variables lie. Their first values are kept after the code. */
void __posix_prepare(void)
{
	for (int i = 0; __posix_data + i < __posix_edata; i++)
		if (__posix_data_image[i] != 0)
			__posix_data[i] = __posix_data_image[i];
	for (handler_t *each = __posix_init; each < __posix_einit; each++)
		(*each)();
}

PUBLIC int atexit(handler_t handler)
{
	if (exit_handler_count == MOST_HANDLERS)
		__sys_unsupported("atexit with more than 64 functions");
	exit_handlers[exit_handler_count++] = handler;
	return 0;
}

PUBLIC void exit(int status)
{
	while (exit_handler_count > 0)
		exit_handlers[--exit_handler_count]();
	for (handler_t *each = __posix_efini; each > __posix_fini;)
		(*--each)();
	fflush(NULL);
	_exit(status);
}

PUBLIC void _exit(int status)	{ __sys_exit((status & 0xFF) << 8); }
PUBLIC void _Exit(int status)	{ _exit(status); }
PUBLIC void abort(void)		{ __sys_exit(SIGABRT); }
PUBLIC pid_t getpid(void)	{ return __sys_getpid(); }
PUBLIC pid_t getppid(void)	{ return __sys_getppid(); }
PUBLIC pid_t wait(int *status)	{ return waitpid(-1, status, 0); }

PUBLIC pid_t fork(void)
{
	pid_t pid = __sys_fork();

	if (pid >= 0)
		return pid;
	__sys_limited("fork has failed: there is room for 97 processes, counting those not yet waited for");
	return fail(EAGAIN);
}

PUBLIC pid_t waitpid(pid_t pid, int *status, int options)
{
	if (options & ~(WNOHANG | WUNTRACED | WCONTINUED))
		return fail(EINVAL);
	int ending = 0;
	pid_t child = __sys_waitpid(pid, &ending, options);

	if (child > 0 && status)
		*status = ending;
	return child < 0 ? fail(ECHILD) : child;
}

PUBLIC char *strsignal(int number)
{
	switch (number) {
	case SIGILL:	return "Illegal instruction";
	case SIGABRT:	return "Aborted";
	case SIGBUS:	return "Bus error";
	case SIGFPE:	return "Floating point exception";
	case SIGKILL:	return "Killed";
	case SIGSEGV:	return "Segmentation fault";
	}
	__sys_unsupported("strsignal of a signal that cannot end a process here");
}
