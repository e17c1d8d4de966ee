/* Each process has a list of its blocks, which are freed with its stack. -DDIRECT does that without freemem. */
#include "memlist.h"

struct owned {
	struct owned *next, **link;
	uint32 size, unused;
};

static struct owned *blocks_of[NPROC];

static void drop(struct owned *header)
{
	*header->link = header->next;
	if (header->next != NULL)
		header->next->link = header->link;
	give((char *)header, header->size);
}

void collect(pid32 pid)
{
	intmask mask = disable();

	while (blocks_of[pid] != NULL)
#ifdef DIRECT
		drop(blocks_of[pid]);
#else
		freemem((char *)(blocks_of[pid] + 1), blocks_of[pid]->size - sizeof(struct owned));
#endif
	restore(mask);
}

char *getmem(uint32 nbytes)
{
	intmask mask = disable();
	uint32 size = sizeof(struct owned) + (uint32)roundmb(nbytes);
	struct owned *header = (struct owned *)(nbytes == 0 ? FAILED : take(size));

	if ((char *)header != FAILED) {
		*header = (struct owned){ blocks_of[currpid], &blocks_of[currpid], size, 0 };
		if (header->next != NULL)
			header->next->link = &header->next;
		blocks_of[currpid] = header++;
	}
	restore(mask);
	return (char *)header;
}

static struct owned *find(char *start)
{
	for (pid32 pid = 0; pid < NPROC; pid++)
		for (struct owned *header = blocks_of[pid]; header != NULL; header = header->next)
			if ((char *)(header + 1) == start)
				return header;
	return NULL;
}

syscall freemem(char *start, uint32 nbytes)
{
	intmask mask = disable();
	uint32 size = (uint32)roundmb(nbytes);
	struct owned *header = find(start);

	if (header != NULL) {
		drop(header);
	} else {
		for (pid32 pid = 0; pid < NPROC; pid++)
			if (proctab[pid].prstate != PR_FREE && proctab[pid].prstkbase == start + size - 4)
				collect(pid);
		give(start, size);
	}
	restore(mask);
	return OK;
}
