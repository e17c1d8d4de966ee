/* A kernel for the loader's campaign to damage. It has just enough of Xinu's tables and functions for every check to be on. */
#include "../test/machine/pc/kernels/pc.h"

enum { SYSERR = -1, OK = 1, NPROC = 4, NSEM = 4, NBPOOLS = 2, EMPTY = -1 };
enum { PR_FREE, PR_CURR, PR_READY, PR_SUSP = 5, S_USED = 1 };

struct memblk { struct memblk *mnext; uint32 mlength; } memlist;
struct bpentry { struct bpentry *bpnext; int32 bpsem; uint32 bpsize; } buftab[NBPOOLS];
struct sentry { byte sstate; int32 scount; short squeue; } semtab[NSEM];
struct qentry { int32 qkey; short qnext, qprev; } queuetab[NPROC + 4 + 2 * NSEM];
struct procent {
	uint16 prstate; short prprio; char *prstkptr, *prstkbase; uint32 prstklen; char prname[16];
	int32 prsem, prparent; uint32 prmsg; byte prhasmsg; short prdesc[5];
} proctab[NPROC];
void *minheap = (void *)0x200000, *maxheap = (void *)0x3fffff;
int32 nbpools, prcount = 1, currpid;
short readylist = NPROC, sleepq = NPROC + 2;

void ctxsw(char **from, char **to);
ASSEMBLY(".globl ctxsw\nctxsw: pushl %ebp; movl %esp, %ebp; pushfl; pushal; movl 8(%ebp), %eax; movl %esp, (%eax)\n"
    "movl 12(%ebp), %eax; movl (%eax), %esp; popal; movl 4(%esp), %ebp; popfl; addl $4, %esp; ret\n");

char *getmem(uint32 nbytes)
{
	struct memblk *block = memlist.mnext;
	nbytes = (nbytes + 7) & ~7;
	memlist.mnext = (struct memblk *)((char *)block + nbytes);
	*memlist.mnext = (struct memblk){ block->mnext, block->mlength - nbytes };
	memlist.mlength -= nbytes;
	return (char *)block;
}

/* Only the block that getmem gave last can be freed. */
int32 freemem(char *address, uint32 nbytes)
{
	struct memblk *next = memlist.mnext;
	if (address + nbytes != (char *)next) return SYSERR;
	memlist.mnext = (struct memblk *)address;
	*memlist.mnext = (struct memblk){ next->mnext, next->mlength + nbytes };
	memlist.mlength += nbytes;
	return OK;
}

char *getstk(uint32 nbytes)
{
	memlist.mlength -= nbytes;
	memlist.mnext->mlength -= nbytes;
	return (char *)memlist.mnext + memlist.mnext->mlength + nbytes - 4;
}

int32 mkbufpool(int32 size, int32 count)
{
	char *buffer = getmem(count * (size + 4));
	buftab[nbpools] = (struct bpentry){ (struct bpentry *)buffer, nbpools, size };
	semtab[nbpools].sstate = S_USED;
	semtab[nbpools].scount = count;
	for (; count--; buffer += size + 4) WORD(buffer) = count ? (uint32)buffer + size + 4 : 0;
	return nbpools++;
}

char *getbuf(int32 pool)
{
	struct bpentry *buffer = buftab[pool].bpnext;
	semtab[pool].scount--;
	buftab[pool].bpnext = buffer->bpnext;
	WORD(buffer) = pool;
	return (char *)buffer + 4;
}

int32 freebuf(char *address)
{
	int32 pool = WORD(address - 4);
	WORD(address - 4) = (uint32)buftab[pool].bpnext;
	buftab[pool].bpnext = (struct bpentry *)(address - 4);
	semtab[pool].scount++;
	return OK;
}

/* The null process and one other take turns. */
void resched(void)
{
	struct procent *old = &proctab[currpid], *new = &proctab[currpid ^= 1];
	old->prstate = PR_SUSP;
	new->prstate = PR_CURR;
	ctxsw(&old->prstkptr, &new->prstkptr);
}

void userret(void) { resched(); }

int32 create(void (*entry)(void), uint32 size, int32 priority, char *name, uint32 nargs)
{
	uint32 *top = (uint32 *)getstk(size);
	proctab[prcount] = (struct procent){ PR_SUSP, priority, (char *)(top - 12), (char *)top, size, "child", EMPTY };
	top[0] = 0x0a0aaaa9;
	top[-1] = (uint32)userret;
	top[-2] = (uint32)entry;
	top[-3] = (uint32)top;
	top[-4] = 0;
	top[-10] = (uint32)(top - 3);
	return prcount++;
}

/* It has a finding, so that the debug information is read. */
void child(void)
{
	char *block = getmem(16), *buffer = getbuf(0);
	resched();
	freebuf(buffer);
	freemem(block, 16);
	kprintf("%u\n", block[12]);
}

int32 main(void)
{
	memlist = (struct memblk){ minheap, maxheap + 1 - minheap };
	*memlist.mnext = (struct memblk){ 0, memlist.mlength };
	for (int32 head = NPROC; head < NPROC + 4 + 2 * NSEM; head += 2) {
		queuetab[head] = (struct qentry){ 0x7fffffff, head + 1, EMPTY };
		queuetab[head + 1] = (struct qentry){ 0x80000000, EMPTY, head };
	}
	for (int32 sem = 0; sem < NSEM; sem++) semtab[sem].squeue = NPROC + 4 + 2 * sem;
	proctab[0] = (struct procent){ PR_CURR, 0, 0, getstk(8192), 8192, "prnull" };
	mkbufpool(32, 4);
	create(child, 8192, 20, "child", 0);
	resched();
	resched();
#ifdef IDLES
	for (;;) asm volatile("sti; hlt");
#endif
	return OK;
}
