/* A first program: xinu-mem run examples/hello.c */
#include <xinu.h>

process reader(void)
{
	char *buffer = (char *)receive();	/* blocks until main sends it */

	kprintf("reader got \"%s\"\n", buffer);
	freebuf(buffer);
	return OK;
}

process main(void)
{
	char *buffer = getbuf(mkbufpool(32, 1));
	pid32 pid = create(reader, 4096, 30, "reader", 0);

	resume(pid);
	sprintf(buffer, "hello from pid %d", getpid());
	send(pid, (umsg32)buffer);
	return OK;
}
