/* internal.h - what the library's files share. They are compiled as one unit, so their static names must differ. */
#ifndef XINU_POSIX_INTERNAL_H
#define XINU_POSIX_INTERNAL_H

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* A program's own function of the same name takes the place of one marked so. */
#define PUBLIC	__attribute__((weak))
/* It has no frame of its own, so the checker blames the function that the program called. */
#define HELPER	static inline __attribute__((always_inline))

#define PAGE	4096
#define ROUND_UP(number, unit)	(((number) + (unit) - 1) & -(unit))

/* The kernel's calls, from kernel/unix/posix/calls.ts. One that fails returns -1, and the library works out errno. */
int	__sys_fork(void), __sys_getpid(void), __sys_getppid(void), __sys_waitpid(int pid, int *status, int options);
void	__sys_exit(int status) __attribute__((noreturn));
int	__sys_sleepms(int delay), __sys_procstat(int pid, const char *figure);
unsigned __sys_milliseconds(void), __sys_microseconds(void), __sys_cputime(void);
int	__sys_open(const char *name, int flags), __sys_close(int fd), __sys_unlink(const char *name);
int	__sys_exists(const char *name), __sys_fdflags(int fd), __sys_fdsize(int fd);
int	__sys_read(int fd, void *to, size_t count), __sys_write(int fd, const void *from, size_t count);
int	__sys_lseek(int fd, int offset, int whence), __sys_ftruncate(int fd, int size);
int	__sys_fsync(int fd), __sys_sync(void);
void	*__sys_mmap(void *address, size_t length, int protection, int flags, int fd, int offset);
int	__sys_munmap(void *address, size_t length), __sys_mprotect(void *address, size_t length, int protection);
int	__sys_msync(void *address, size_t length);
int	__sys_mlock(const void *address, size_t length), __sys_munlock(const void *address, size_t length);

/* Returns how many characters the number took. */
int	__sys_strtod(const char *text, double *value);
/* Writes the magnitude as printf's e, f or g would, and returns the length. */
int	__sys_dtoa(char *to, double value, int conversion, int precision, int alternate);

/* These only tell observers of a block. Each returns its first argument. */
void	*__sys_malloc(void *block, size_t size, size_t room, size_t set);
void	*__sys_calloc(void *block, size_t size, size_t room, size_t set);
void	*__sys_realloc(void *block, size_t size, size_t room, size_t set);
void	*__sys_free(void *block);

/* The first ends the run, and the second warns that a call has failed where Linux would have had room. */
void	__sys_unsupported(const char *what) __attribute__((noreturn));
void	__sys_limited(const char *what);

HELPER int fail(int number)
{
	errno = number;
	return -1;
}

/* These serve the library itself, whatever functions a program replaces. */
static int kernel_fd(int fd), open_file(const char *name, int flags), close_file(int fd);
static ssize_t read_file(int fd, void *to, size_t count), write_file(int fd, const void *from, size_t count);
static off_t seek_file(int fd, off_t offset, int whence);
static void *move_break(intptr_t change);

#endif
