/* regions.c - mmap and its relatives, and the break */
#include "internal.h"

extern char __posix_break[];
static char *program_break = __posix_break;

/* Returns the old break, or -1. */
static void *move_break(intptr_t change)
{
	uintptr_t old = (uintptr_t)program_break, new = old + change;
	uintptr_t mapped = ROUND_UP(old, PAGE), needed = ROUND_UP(new, PAGE);

	if (new < (uintptr_t)__posix_break || (change < 0) != (new < old))
		return (void *)fail(ENOMEM);
	if (needed > mapped) {
		int flags = MAP_PRIVATE | MAP_ANONYMOUS;
		void *got = __sys_mmap((void *)mapped, needed - mapped, PROT_READ | PROT_WRITE, flags, -1, 0);

		if (got != (void *)mapped) {
			if (got != MAP_FAILED)
				__sys_munmap(got, needed - mapped);
			__sys_limited("the heap cannot grow: the address space is full (--address-limit)");
			return (void *)fail(ENOMEM);
		}
	} else if (needed < mapped)
		__sys_munmap((void *)needed, mapped - needed);
	program_break = (char *)new;
	return (void *)old;
}

PUBLIC void *sbrk(intptr_t change)	{ return move_break(change); }
PUBLIC int brk(void *end)		{ return move_break((char *)end - program_break) == (void *)-1 ? -1 : 0; }
PUBLIC int getpagesize(void)		{ return PAGE; }

PUBLIC long sysconf(int name)
{
	if (name != _SC_PAGESIZE)
		__sys_unsupported("sysconf of anything but _SC_PAGESIZE");
	return PAGE;
}

/* Returns 0 if the arguments are sound. */
static int mmap_error(void *address, size_t length, int protection, int flags, int fd, off_t offset)
{
	int access = __sys_fdflags(kernel_fd(fd)) & O_ACCMODE;

	if (offset % PAGE != 0)
		return EINVAL;
	if (!(flags & MAP_ANONYMOUS) && kernel_fd(fd) < 0)
		return EBADF;
	if (length == 0 || !(flags & MAP_SHARED) == !(flags & MAP_PRIVATE))
		return EINVAL;
	if ((flags & MAP_FIXED) && (uintptr_t)address % PAGE != 0)
		return EINVAL;
	if (flags & MAP_ANONYMOUS)
		return 0;
	if (kernel_fd(fd) <= STDERR_FILENO)
		return ENODEV;
	return access == O_WRONLY || (access == O_RDONLY && (flags & MAP_SHARED) && (protection & PROT_WRITE)) ? EACCES : 0;
}

PUBLIC void *mmap(void *address, size_t length, int protection, int flags, int fd, off_t offset)
{
	int error = mmap_error(address, length, protection, flags, fd, offset);

	if (error)
		return (void *)fail(error);
	void *start = __sys_mmap(address, length, protection, flags & ~MAP_NORESERVE, kernel_fd(fd), offset);

	if (start != MAP_FAILED)
		return start;
	__sys_limited("mmap has failed: the region does not fit in the address space (--address-limit)");
	return (void *)fail(ENOMEM);
}

PUBLIC int munmap(void *address, size_t length)
{
	if ((uintptr_t)address % PAGE != 0 || length == 0)
		return fail(EINVAL);
	/* It is no error that nothing is mapped there. */
	__sys_munmap(address, length);
	return 0;
}

PUBLIC int mprotect(void *address, size_t length, int protection)
{
	if ((uintptr_t)address % PAGE != 0 || (protection & ~(PROT_READ | PROT_WRITE | PROT_EXEC)))
		return fail(EINVAL);
	if (length == 0 || __sys_mprotect(address, length, protection) >= 0)
		return 0;
	/* msync fails only if some of the range is not mapped. */
	return fail(__sys_msync(address, length) < 0 ? ENOMEM : EACCES);
}

PUBLIC int msync(void *address, size_t length, int flags)
{
	if ((uintptr_t)address % PAGE != 0 || ((flags & MS_SYNC) && (flags & MS_ASYNC)))
		return fail(EINVAL);
	return length > 0 && __sys_msync(address, length) < 0 ? fail(ENOMEM) : 0;
}

static int on_whole_pages(int (*call)(const void *, size_t), const void *address, size_t length)
{
	size_t before = (uintptr_t)address % PAGE;

	return length > 0 && call((const char *)address - before, length + before) < 0 ? fail(ENOMEM) : 0;
}

PUBLIC int mlock(const void *address, size_t length)	{ return on_whole_pages(__sys_mlock, address, length); }
PUBLIC int munlock(const void *address, size_t length)	{ return on_whole_pages(__sys_munlock, address, length); }
