/* clock.h - time, which is counted in executed work and never read from the host */
#ifndef XINU_MEM_CLOCK_H
#define XINU_MEM_CLOCK_H

#include "kernel.h"

#define CLKTICKS_PER_SEC	1000

extern uint32	clktime;	/* whole seconds since boot			*/
extern qid16	sleepq;		/* a delta list of the processes that sleep	*/

/* A delay of 0 yields; a negative one fails. */
syscall	sleep(int32 seconds);
syscall	sleepms(int32 milliseconds);

/* Takes a process off the sleep list without readying it. */
syscall	unsleep(pid32 pid);

#ifndef XINU_OWN_count1000
extern uint32	count1000;	/* milliseconds since clktime last changed	*/
#endif

/* The CPU's count of its instructions. */
#ifndef XINU_OWN_getticks
uint64	getticks(void);
#endif

/* Both store the seconds since 1970: getutime in UTC, and gettime five hours behind it. The machine is always
 * switched on at noon UTC on 1 January 2025.
 */
#ifndef XINU_OWN_getutime
status	getutime(uint32 *seconds);
#endif
#ifndef XINU_OWN_gettime
status	gettime(uint32 *seconds);
#endif

/* Many courses add "extern uint32 ctr1000", the milliseconds since boot. A program that declares it has it. */

#endif
