/* sys/stat.h - the size of a file */
#ifndef XINU_MEM_SYS_STAT_H
#define XINU_MEM_SYS_STAT_H

#include <unistd.h>

/* open ignores permissions. */
#define S_IRUSR	0400
#define S_IWUSR	0200
#define S_IRWXU	0700
#define S_IRGRP	0040
#define S_IROTH	0004

struct stat {
	off_t	st_size;
};

/* Returns OK or SYSERR. */
static inline syscall fstat(int32 fd, struct stat *about)
{
	off_t	position = lseek(fd, 0, SEEK_CUR);

	if (position == SYSERR)
		return SYSERR;
	about->st_size = lseek(fd, 0, SEEK_END);
	lseek(fd, position, SEEK_SET);
	return OK;
}

#endif
