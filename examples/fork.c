/* fork, copy-on-write and a mapped file:  xinu-mem run examples/fork.c --unix */
#include <unix.h>

process main(void)
{
	int32 *private = mmap(NULL, NBPG, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	int32 fd = open("note", O_RDWR | O_CREAT);
	char *shared;
	char text[32] = "";
	pid32 child;

	ftruncate(fd, sizeof text);
	shared = mmap(NULL, sizeof text, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	*private = 1;

	child = fork();
	if (child == 0) {
		int32 seen = *private;

		kprintf("the child reads %d from a frame with %d mappings\n", seen, pagestat(private, "mapCount"));
		*private = 2;
		kprintf("it writes, and has a frame with %d\n", pagestat(private, "mapCount"));
		strcpy(shared, "left by the child");
		return OK;
	}

	waitpid(child);
	read(fd, text, sizeof text);
	kprintf("the parent still has %d, and reads \"%s\" from the file\n", *private, text);
	return OK;
}
