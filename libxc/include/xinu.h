/* xinu.h - the one header that a Xinu program needs
 *
 * As on real Xinu, it leaves out <stdlib.h>, <ctype.h>, <stdarg.h> and <limits.h>, so a program is free to
 * define its own abs, rand or isdigit.
 *
 * Some declarations stand under "#ifndef XINU_OWN_name". These give way: when a program has its own
 * meaning for the name, xinu-mem compiles that file with the macro defined.
 */
#ifndef XINU_MEM_XINU_H
#define XINU_MEM_XINU_H

#include "kernel.h"	/* types, OK and SYSERR, kprintf, panic	*/
#include "conf.h"	/* table sizes and the console		*/
#include "interrupt.h"	/* disable and restore			*/
#include "process.h"	/* create, resume, kill			*/
#include "queue.h"	/* lists of processes			*/
#include "resched.h"	/* the scheduler			*/
#include "semaphore.h"	/* wait and signal			*/
#include "message.h"	/* send and receive			*/
#include "clock.h"	/* sleep and the time			*/
#include "delay.h"	/* busy waiting				*/
#include "memory.h"	/* getmem, freemem, getstk, freestk	*/
#include "bufpool.h"	/* mkbufpool, getbuf, freebuf		*/
#include "paging.h"	/* vcreate, vgetmem, page tables	*/
#include "ports.h"	/* ptsend and ptrecv			*/
#include "mark.h"	/* memory marking			*/
#include "tty.h"	/* read, write, getc, control		*/
#include "shell.h"	/* the shell and its commands		*/
#include "byteorder.h"	/* htons and htonl			*/
#include "stdio.h"	/* printf and its relatives		*/
#include "string.h"	/* memcpy, strlen and their relatives	*/

#endif
