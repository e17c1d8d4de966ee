/* mark.h - memory marking, by which a module sets itself up when it is first used */
#ifndef XINU_MEM_MARK_H
#define XINU_MEM_MARK_H

#include "kernel.h"

/*	static memmark ready;
 *	if (notmarked(ready)) { ...; mark(ready); }
 *
 * Like real Xinu, we do not declare notmarked.
 */
#ifndef XINU_OWN_memmark
typedef int32	memmark[1];
#endif

#if !defined MAXMARK && !defined XINU_OWN_MAXMARK
#define MAXMARK	20
#endif

#ifndef XINU_OWN_marks
extern int32	*marks[];	/* the locations that are marked	*/
#endif
#ifndef XINU_OWN_nmarks
extern int32	nmarks;
#endif

#ifndef XINU_OWN_mark
status	mark(int32 *location);
#endif

/* Forgets every mark. There are none at boot. */
#ifndef XINU_OWN_markinit
void	markinit(void);
#endif

#endif
