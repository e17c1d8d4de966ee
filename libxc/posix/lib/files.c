/* files.c - descriptors. The kernel's 0, 1 and 2 are always the terminal, so a table here lets a program redirect them. */
#include "internal.h"

#define MOST_FDS	256

/* For each of the program's descriptors, one more than the kernel's, or 0 if it is closed. */
static unsigned char fd_table[MOST_FDS] = { 1, 2, 3 };

static int kernel_fd(int fd)	{ return fd >= 0 && fd < MOST_FDS ? fd_table[fd] - 1 : -1; }
static bool is_terminal(int fd)	{ return kernel_fd(fd) >= 0 && kernel_fd(fd) <= STDERR_FILENO; }

static int install_fd(int inner)
{
	for (int fd = 0; fd < MOST_FDS; fd++)
		if (fd_table[fd] == 0) {
			fd_table[fd] = inner + 1;
			return fd;
		}
	__sys_unsupported("more than 256 descriptors");
}

static bool starts_with(const char *text, const char *prefix)
{
	while (*prefix && *text == *prefix)
		text++, prefix++;
	return *prefix == '\0';
}

/* The disk has one directory, in which "/tmp/x" is just a name. */
static const char *disk_name(const char *name)
{
	if (starts_with(name, "/proc/") || starts_with(name, "/dev/") || starts_with(name, "/sys/"))
		__sys_unsupported("a file in /proc, /dev or /sys");
	while (starts_with(name, "./"))
		name += 2;
	return name;
}

static int open_file(const char *path, int flags)
{
	const char *name = disk_name(path);
	bool exists = __sys_exists(name);

	if (exists && (flags & O_CREAT) && (flags & O_EXCL))
		return fail(EEXIST);
	if (!exists && (!(flags & O_CREAT) || *name == '\0'))
		return fail(ENOENT);
	if (!exists && strchr(starts_with(name, "/tmp/") ? name + 5 : name, '/'))
		__sys_unsupported("making a file in a directory other than /tmp or the current one");
	int inner = __sys_open(name, flags & ~O_EXCL);

	if (inner >= 0)
		return install_fd(inner);
	__sys_limited("open has failed: there is room for 32 files with names of 63 bytes, and 16 open in a process");
	return fail(EMFILE);
}

static int close_file(int fd)
{
	int inner = kernel_fd(fd);

	if (inner < 0)
		return fail(EBADF);
	fd_table[fd] = 0;
	if (inner > STDERR_FILENO && !memchr(fd_table, inner + 1, MOST_FDS))
		__sys_close(inner);
	return 0;
}

/* For a transfer that has failed. `forbidding` is the mode of access that does not allow it. */
static int transfer_error(int fd, int forbidding)
{
	int flags = __sys_fdflags(kernel_fd(fd));

	return fail(flags < 0 || (flags & O_ACCMODE) == forbidding ? EBADF : EIO);
}

static ssize_t read_file(int fd, void *to, size_t count)
{
	ssize_t done = __sys_read(kernel_fd(fd), to, count);

	return done < 0 ? transfer_error(fd, O_WRONLY) : done;
}

static ssize_t write_file(int fd, const void *from, size_t count)
{
	ssize_t done = __sys_write(kernel_fd(fd), from, count);

	return done < 0 ? transfer_error(fd, O_RDONLY) : done;
}

static off_t seek_file(int fd, off_t offset, int whence)
{
	if (kernel_fd(fd) <= STDERR_FILENO)
		return fail(is_terminal(fd) ? ESPIPE : EBADF);
	off_t position = __sys_lseek(kernel_fd(fd), offset, whence);

	if (position < 0 && offset > 0)
		__sys_limited("lseek has failed: a file has at most 64 MiB");
	return position < 0 ? fail(EINVAL) : position;
}

static ssize_t transfer_at(int fd, void *bytes, size_t count, off_t at, bool writes)
{
	off_t position = seek_file(fd, 0, SEEK_CUR);

	if (position < 0 || seek_file(fd, at, SEEK_SET) < 0)
		return -1;
	ssize_t done = writes ? write_file(fd, bytes, count) : read_file(fd, bytes, count);

	seek_file(fd, position, SEEK_SET);
	return done;
}

PUBLIC int open(const char *name, int flags, ...)		{ return open_file(name, flags); }
PUBLIC int creat(const char *name, mode_t mode)			{ return open_file(name, O_WRONLY | O_CREAT | O_TRUNC); }
PUBLIC int close(int fd)					{ return close_file(fd); }
PUBLIC ssize_t read(int fd, void *to, size_t count)		{ return read_file(fd, to, count); }
PUBLIC ssize_t write(int fd, const void *from, size_t count)	{ return write_file(fd, from, count); }
PUBLIC off_t lseek(int fd, off_t offset, int whence)		{ return seek_file(fd, offset, whence); }
PUBLIC ssize_t pread(int fd, void *to, size_t count, off_t at)	{ return transfer_at(fd, to, count, at, false); }
PUBLIC ssize_t pwrite(int fd, const void *from, size_t count, off_t at)
								{ return transfer_at(fd, (void *)from, count, at, true); }
PUBLIC int isatty(int fd)			{ return is_terminal(fd); }
PUBLIC int dup(int fd)				{ return kernel_fd(fd) < 0 ? fail(EBADF) : install_fd(kernel_fd(fd)); }
PUBLIC int access(const char *name, int mode)	{ return __sys_exists(disk_name(name)) ? 0 : fail(ENOENT); }
PUBLIC int unlink(const char *name)		{ return __sys_unlink(disk_name(name)) < 0 ? fail(ENOENT) : 0; }
PUBLIC int remove(const char *name)		{ return unlink(name); }
PUBLIC void sync(void)				{ __sys_sync(); }

PUBLIC int dup2(int fd, int copy)
{
	if (kernel_fd(fd) < 0 || copy < 0 || copy >= MOST_FDS)
		return fail(EBADF);
	if (copy != fd && kernel_fd(copy) >= 0)
		close_file(copy);
	fd_table[copy] = fd_table[fd];
	return copy;
}

PUBLIC int fsync(int fd)
{
	if (kernel_fd(fd) <= STDERR_FILENO)
		return fail(is_terminal(fd) ? EINVAL : EBADF);
	return __sys_fsync(kernel_fd(fd)) < 0 ? fail(EIO) : 0;
}

PUBLIC int ftruncate(int fd, off_t size)
{
	if (kernel_fd(fd) < 0)
		return fail(EBADF);
	if (size < 0 || is_terminal(fd) || (__sys_fdflags(kernel_fd(fd)) & O_ACCMODE) == O_RDONLY)
		return fail(EINVAL);
	if (__sys_ftruncate(kernel_fd(fd), size) >= 0)
		return 0;
	__sys_limited("ftruncate has failed: a file has at most 64 MiB");
	return fail(EFBIG);
}

PUBLIC int fstat(int fd, struct stat *about)
{
	if (kernel_fd(fd) < 0)
		return fail(EBADF);
	about->st_size = __sys_fdsize(kernel_fd(fd));
	return 0;
}

PUBLIC int stat(const char *name, struct stat *about)
{
	int fd = open_file(name, O_RDONLY);

	return fd < 0 ? -1 : (fstat(fd, about), close_file(fd));
}

PUBLIC int mkstemp(char *pattern)
{
	size_t length = strlen(pattern);

	if (length < 6 || strcmp(pattern + length - 6, "XXXXXX") != 0)
		return fail(EINVAL);
	for (int serial = 0; serial == 0 || __sys_exists(disk_name(pattern)); serial++)
		sprintf(pattern + length - 6, "%03d%03d", __sys_getpid(), serial);
	return open_file(pattern, O_RDWR | O_CREAT);
}
