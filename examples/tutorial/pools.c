/* Chapter 3 of the tutorial: a process waits for a buffer until another process frees one. */
#include <xinu.h>

process producer(bpid32 pool, char *packets[])
{
	int32 i;

	for (i = 0; i < 3; i++) {
		kprintf("producer asks for a buffer\n");
		packets[i] = getbuf(pool);
		kprintf("producer gets %x, and the word before it is %d\n",
			packets[i], ((int32 *)packets[i])[-1]);
	}
	return OK;
}

process main(void)
{
	char *packets[3];
	bpid32 disk = mkbufpool(64, 3);
	bpid32 network = mkbufpool(16, 2);

	kprintf("disk is pool %d, and network is pool %d with %d buffers\n", disk, network,
		semcount(buftab[network].bpsem));
	resume(create(producer, 4096, 30, "producer", 2, network, packets));
	kprintf("main frees %x\n", packets[0]);
	freebuf(packets[0]);
	freebuf(packets[1]);
	freebuf(packets[2]);
	return OK;
}
