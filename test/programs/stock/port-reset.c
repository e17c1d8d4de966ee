/* Ports that are reset and deleted with messages in them and processes waiting at them. */
#include <xinu.h>

int32 drop(int32 message)
{
	kprintf("dropped %s\n", (char *)message);
	return freemem((char *)message, 8);
}

char *note(char *words)
{
	return strncpy(getmem(8), words, 8);
}

process sender(int32 port)
{
	kprintf("late send: %d\n", ptsend(port, 7));
	return OK;
}

process receiver(int32 port)
{
	kprintf("late receive: %d\n", ptrecv(port));
	return OK;
}

process main(void)
{
	uint32 before = memlist.mlength;
	int32 port, other;

	kprintf("too early: %d\n", ptcreate(1));
	ptinit(5);
	kprintf("nodes took %d\n", before - memlist.mlength);
	port = ptcreate(2);
	other = ptcreate(1);
	ptsend(port, (umsg32)note("one"));
	ptsend(port, (umsg32)note("two"));
	resume(create(sender, 4096, 30, "sender", 1, port));
	resume(create(receiver, 4096, 30, "receiver", 1, other));
	kprintf("ports %d and %d count %d and %d\n", port, other, ptcount(port), ptcount(other));
	kprintf("head: %s of %d\n", porttab[port].pthead->ptmsg, porttab[port].ptmaxcnt);
	kprintf("reset: %d\n", ptreset(port, drop));
	kprintf("delete: %d\n", ptdelete(other, drop));
	kprintf("now %d and %d\n", ptcount(port), ptcount(other));
	kprintf("next port: %d\n", ptcreate(3));
	kprintf("bad: %d %d %d\n", ptcreate(-1), ptsend(NPORTS, 0), ptrecv(-1));
	return OK;
}
