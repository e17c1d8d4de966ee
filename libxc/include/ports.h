/* ports.h - ports: queues of one-word messages, which any process may send to or receive from */
#ifndef XINU_MEM_PORTS_H
#define XINU_MEM_PORTS_H

#include "kernel.h"

#if !defined NPORTS && !defined XINU_OWN_NPORTS
#define NPORTS		30	/* rows in porttab			*/
#endif
#if !defined PT_MSGS && !defined XINU_OWN_PT_MSGS
#define PT_MSGS		100	/* the usual argument of ptinit		*/
#endif

/* Values of ptstate. A port is in limbo while it is being deleted or reset. */
#if !defined PT_FREE && !defined XINU_OWN_PT_FREE
#define PT_FREE		1
#endif
#if !defined PT_LIMBO && !defined XINU_OWN_PT_LIMBO
#define PT_LIMBO	2
#endif
#if !defined PT_ALLOC && !defined XINU_OWN_PT_ALLOC
#define PT_ALLOC	3
#endif

#if !defined isbadport && !defined XINU_OWN_isbadport
#define isbadport(port)	((uint32)(port) >= NPORTS)
#endif

#ifndef XINU_OWN_ptnode
struct ptnode {
	uint32		ptmsg;
	struct ptnode	*ptnext;
};

#ifndef XINU_OWN_ptfree
extern struct ptnode	*ptfree;	/* the nodes that hold no message	*/
#endif

#ifndef XINU_OWN_ptentry
struct ptentry {
	sid32		ptssem;		/* senders wait here for room		*/
	sid32		ptrsem;		/* receivers wait here for a message	*/
	uint16		ptstate;
	uint16		ptmaxcnt;	/* how many messages it can hold	*/
	int32		ptseq;		/* changes at each reset or deletion	*/
	struct ptnode	*pthead;	/* the oldest message, or NULL		*/
	struct ptnode	*pttail;
};

#ifndef XINU_OWN_porttab
extern struct ptentry	porttab[];
#endif
#endif
#endif

#ifndef XINU_OWN_ptnextid
extern int32	ptnextid;	/* the row that ptcreate tries first	*/
#endif

/* Call this first. It takes nodes for all the ports with one getmem. Needing more than that is a panic. */
#ifndef XINU_OWN_ptinit
syscall	ptinit(int32 messages);
#endif

/* Returns a port that holds count messages. */
#ifndef XINU_OWN_ptcreate
syscall	ptcreate(int32 count);
#endif

/* ptsend blocks while the port is full, and ptrecv while it is empty. */
#ifndef XINU_OWN_ptsend
syscall	ptsend(int32 port, umsg32 message);
#endif
#ifndef XINU_OWN_ptrecv
uint32	ptrecv(int32 port);
#endif

/* Counts the messages, with those of blocked senders. A negative count is the number of blocked receivers. */
#ifndef XINU_OWN_ptcount
int32	ptcount(int32 port);
#endif

/* Both give each remaining message to dispose, and make every blocked ptsend or ptrecv fail. */
#ifndef XINU_OWN_ptdelete
syscall	ptdelete(int32 port, int32 (*dispose)(int32));
#endif
#ifndef XINU_OWN_ptreset
syscall	ptreset(int32 port, int32 (*dispose)(int32));
#endif

#endif
