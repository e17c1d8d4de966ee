/* sys/stat.h - the size of a file. Permissions are ignored */
#ifndef XINU_POSIX_SYS_STAT_H
#define XINU_POSIX_SYS_STAT_H

#include <sys/types.h>

#define S_IRWXU	0700
#define S_IRUSR	0400
#define S_IWUSR	0200
#define S_IXUSR	0100
#define S_IRWXG	0070
#define S_IRGRP	0040
#define S_IWGRP	0020
#define S_IRWXO	0007
#define S_IROTH	0004
#define S_IWOTH	0002

struct stat {
	off_t	st_size;
};

int	fstat(int fd, struct stat *about), stat(const char *name, struct stat *about);

#endif
