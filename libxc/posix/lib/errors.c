/* errors.c - errno, and its words as Linux prints them */
#include "internal.h"

PUBLIC int errno;

static const char *const error_texts[] = {
	"Success",
	[EPERM] = "Operation not permitted",
	[ENOENT] = "No such file or directory",
	[ESRCH] = "No such process",
	[EINTR] = "Interrupted system call",
	[EIO] = "Input/output error",
	[ENXIO] = "No such device or address",
	[E2BIG] = "Argument list too long",
	[ENOEXEC] = "Exec format error",
	[EBADF] = "Bad file descriptor",
	[ECHILD] = "No child processes",
	[EAGAIN] = "Resource temporarily unavailable",
	[ENOMEM] = "Cannot allocate memory",
	[EACCES] = "Permission denied",
	[EFAULT] = "Bad address",
	[ENOTBLK] = "Block device required",
	[EBUSY] = "Device or resource busy",
	[EEXIST] = "File exists",
	[EXDEV] = "Invalid cross-device link",
	[ENODEV] = "No such device",
	[ENOTDIR] = "Not a directory",
	[EISDIR] = "Is a directory",
	[EINVAL] = "Invalid argument",
	[ENFILE] = "Too many open files in system",
	[EMFILE] = "Too many open files",
	[ENOTTY] = "Inappropriate ioctl for device",
	[ETXTBSY] = "Text file busy",
	[EFBIG] = "File too large",
	[ENOSPC] = "No space left on device",
	[ESPIPE] = "Illegal seek",
	[EROFS] = "Read-only file system",
	[EMLINK] = "Too many links",
	[EPIPE] = "Broken pipe",
	[EDOM] = "Numerical argument out of domain",
	[ERANGE] = "Numerical result out of range",
};

PUBLIC char *strerror(int number)
{
	static char unknown[32];

	if (number >= 0 && number <= ERANGE)
		return (char *)error_texts[number];
	sprintf(unknown, "Unknown error %d", number);
	return unknown;
}

PUBLIC void perror(const char *what)
{
	bool has_prefix = what && *what;

	fprintf(stderr, "%s%s%s\n", has_prefix ? what : "", has_prefix ? ": " : "", strerror(errno));
}

PUBLIC void __assert_fail(const char *condition, const char *file, unsigned line, const char *function)
{
	fprintf(stderr, "a.out: %s:%u: %s: Assertion `%s' failed.\n", file, line, function, condition);
	abort();
}
