#include <xinu.h>

struct bpentry buftab[NBPOOLS];
bpid32 nbpools;

bpid32 mkbufpool(int32 size, int32 count)
{
	if (size < BP_MINB || size > BP_MAXB || count < 1 || count > BP_MAXN || nbpools == NBPOOLS)
		return SYSERR;
	intmask mask = disable();
	int32 stride = 4 + (size + 3) / 4 * 4;
	char *memory = getmem(count * stride);
	bpid32 id = memory == (char *)SYSERR ? SYSERR : nbpools++;
	if (id != SYSERR) {
		buftab[id].bpsem = semcreate(count);
		buftab[id].bpnext = NULL;
		while (count-- > 0) {
			struct bpentry *link = (struct bpentry *)(memory + count * stride);
			link->bpnext = buftab[id].bpnext;
			buftab[id].bpnext = link;
		}
	}
	restore(mask);
	return id;
}

char *getbuf(bpid32 id)
{
	if (id < 0 || id >= nbpools)
		return (char *)SYSERR;
	intmask mask = disable();
	wait(buftab[id].bpsem);
	bpid32 *word = (bpid32 *)buftab[id].bpnext;
	buftab[id].bpnext = buftab[id].bpnext->bpnext;
	*word = id;
	restore(mask);
	return (char *)(word + 1);
}

syscall freebuf(char *buffer)
{
	struct bpentry *freed = (struct bpentry *)(buffer - 4);
	bpid32 id = *(bpid32 *)freed;

	if (id < 0 || id >= nbpools)
		return SYSERR;
	intmask mask = disable();
	freed->bpnext = buftab[id].bpnext;
	buftab[id].bpnext = freed;
	signal(buftab[id].bpsem);
	restore(mask);
	return OK;
}
