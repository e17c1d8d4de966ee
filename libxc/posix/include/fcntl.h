/* fcntl.h - opening a file */
#ifndef XINU_POSIX_FCNTL_H
#define XINU_POSIX_FCNTL_H

#include <sys/stat.h>

#define O_RDONLY	0
#define O_WRONLY	1
#define O_RDWR		2
#define O_ACCMODE	3
#define O_CREAT		0x040
#define O_EXCL		0x080
#define O_TRUNC		0x200
#define O_APPEND	0x400

int	open(const char *name, int flags, ...), creat(const char *name, mode_t mode);

#endif
