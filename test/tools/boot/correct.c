/* Uses every call of the small kernel rightly, in processes that the clock preempts. Only main prints. */
#include <xinu.h>

enum { WORKERS = 3, ROUNDS = 150 };

struct node { struct node *next; uint32 size; byte bytes[]; };

bpid32 pool;
sid32 finished;
uint32 sums[WORKERS];

process worker(int32 me)
{
	struct node *list = NULL, *node;
	uint32 seed = me;

	for (int32 round = 0; round < ROUNDS; round++) {
		uint32 size = 1 + ((seed = seed * 1664525 + 1013904223) >> 16) % 90;
		char *buffer = getbuf(pool);

		node = (struct node *)getmem(sizeof *node + size);
		*node = (struct node){ list, size };
		list = node;
		memset(buffer, round, size);
		memcpy(node->bytes, buffer, size);
		if (round % 50 == me) sleepms(me);
		freebuf(buffer);
	}
	while ((node = list) != NULL) {
		for (uint32 i = 0; i < node->size; i++) sums[me] = sums[me] * 31 + node->bytes[i];
		list = node->next;
		freemem((char *)node, sizeof *node + node->size);
	}
	return signal(finished);
}

/* Frees the block that it is sent, and sends back its length. */
process measurer(pid32 parent)
{
	char *text = (char *)receive();
	uint32 length = strlen(text);

	freemem(text, length + 1);
	return send(parent, length);
}

process main(void)
{
	char *text = strncpy(getmem(6), "hello", 6), *stack = getstk(100);
	pid32 child = create(measurer, 1024, 30, "measurer", 1, currpid), victims[3];

	resume(child);
	send(child, (umsg32)text);
	kprintf("length %u\n", receive());
	*(uint32 *)stack = 1;
	freestk(stack, 100);

	pool = mkbufpool(90, WORKERS - 1);
	finished = semcreate(0);
	resume(victims[0] = create(sleep, 1024, 30, "sleeper", 1, 1000));
	resume(victims[1] = create(wait, 1024, 30, "waiter", 1, semcreate(0)));
	victims[2] = create(receive, 1024, 30, "unstarted", 0);
	for (int32 i = 0; i < WORKERS; i++) resume(create(worker, 2048, 10, "worker", 1, i));
	for (int32 i = 0; i < WORKERS; i++) wait(finished);
	for (int32 i = 0; i < WORKERS; i++) kprintf("sum %x, kill %d\n", sums[i], kill(victims[i]));

	kprintf("refused: %d %d %d %d", getmem(0), getmem(1 << 30), getstk(0), getbuf(pool + 1));
	kprintf(" %d %d %d %d", mkbufpool(1, 1), create(worker, 1024, 0, "", 0), kill(NULLPROC), resume(currpid));
	kprintf(" %d %d %d %d\n", wait(-1), signal(NSEM), send(NPROC, 0), sleep(-1));
	return OK;
}
