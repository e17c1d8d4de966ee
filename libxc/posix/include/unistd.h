/* unistd.h - processes, descriptors and the break */
#ifndef XINU_POSIX_UNISTD_H
#define XINU_POSIX_UNISTD_H

#include <sys/types.h>

#define STDIN_FILENO	0
#define STDOUT_FILENO	1
#define STDERR_FILENO	2
#define SEEK_SET	0
#define SEEK_CUR	1
#define SEEK_END	2
#define F_OK		0
#define _SC_PAGESIZE	30
#define _SC_PAGE_SIZE	_SC_PAGESIZE

pid_t	fork(void), getpid(void), getppid(void);
void	_exit(int status) __attribute__((noreturn));
unsigned	sleep(unsigned seconds);
int	usleep(useconds_t microseconds);

ssize_t	read(int fd, void *to, size_t count), write(int fd, const void *from, size_t count);
ssize_t	pread(int fd, void *to, size_t count, off_t at), pwrite(int fd, const void *from, size_t count, off_t at);
off_t	lseek(int fd, off_t offset, int whence);
int	close(int fd), dup(int fd), dup2(int fd, int copy), isatty(int fd), fsync(int fd);
int	ftruncate(int fd, off_t size), unlink(const char *name), access(const char *name, int mode);
void	sync(void);

void	*sbrk(intptr_t change);
int	brk(void *end), getpagesize(void);
long	sysconf(int name);

#endif
