/* A second workload: workers that take turns, padded structs, stacks, a pool, and a main that ends first. */
#include <xinu.h>

struct node {
	struct node *next;
	char tag;
	int32 value;
};

static sid32 done;
static int32 bad;

process worker(int32 seed)
{
	struct node scratch[8], *head = NULL, *node;

	for (int32 round = 0; round < 6; round++) {
		for (int32 i = 0; i < 8; i++) {
			uint32 size = 1 + (seed * 37 + round * 101 + i * 53) % 300;
			char *text = getmem(size);

			node = (struct node *)getmem(sizeof *node);
			scratch[i].next = head;
			scratch[i].value = seed + i;
			*node = scratch[i];
			head = node;
			text[0] = text[size - 1] = 'x';
			if (i == round)
				yield();
			bad += text[0] != 'x' || freemem(text, size) != OK;
		}
		for (int32 i = 7; (node = head) != NULL; i--) {
			head = node->next;
			bad += node->value != seed + i || freemem((char *)node, sizeof *node) != OK;
		}
	}
	return signal(done);
}

process last(void)
{
	char *buffer = getbuf(mkbufpool(20, 3));

	memset(buffer, 1, 20);
	bad += freebuf(buffer) != OK;
	return kprintf("bad %d\n", bad);
}

process main(void)
{
	char *stack = getstk(100);

	done = semcreate(0);
	bad += getmem(0) != (char *)SYSERR || getmem(1 << 30) != (char *)SYSERR;
	for (int32 wave = 0; wave < 2; wave++) {
		for (int32 i = 0; i < 3; i++)
			resume(create(worker, 2048, 10, "worker", 1, 3 * wave + i));
		for (int32 i = 0; i < 3; i++)
			wait(done);
	}
	bad += freestk(stack, 100) != OK;
	bad += kill(create(worker, 1024, 10, "unborn", 1, 0)) != OK;
	return resume(create(last, 2048, 5, "last", 0));
}
