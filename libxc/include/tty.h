/* tty.h - the console, whose input is what the run is given on stdin */
#ifndef XINU_MEM_TTY_H
#define XINU_MEM_TTY_H

#include "kernel.h"

/* Waits for a character. Returns EOF for a Ctrl-D at the start of a line. */
#ifndef XINU_OWN_getc
syscall	getc(did32 device);
#endif

/* Takes the next key with no echo, while nothing else runs. */
#ifndef XINU_OWN_kgetc
syscall	kgetc(void);
#endif

/* read gives at most one line, with its newline and no NUL, and returns its length. write returns OK.
 * Under --unix, these two are the calls of unix.h.
 */
#if !__has_include(<unix.h>)
#ifndef XINU_OWN_read
syscall	read(did32 device, char *buffer, uint32 count);
#endif
#ifndef XINU_OWN_write
syscall	write(did32 device, char *buffer, uint32 count);
#endif
#endif

/* No request uses the last two arguments. */
#ifndef XINU_OWN_control
syscall	control(did32 device, int32 request, int32 first, int32 second);
#endif

#if !defined TC_NEXTC && !defined XINU_OWN_TC_NEXTC
#define TC_NEXTC	3	/* wait for a character, and leave it to be read	*/
#endif
#if !defined TC_MODER && !defined XINU_OWN_TC_MODER
#define TC_MODER	4	/* raw: each key at once, with no echo			*/
#endif
#if !defined TC_MODEC && !defined XINU_OWN_TC_MODEC
#define TC_MODEC	5	/* cooked: whole lines, which can be edited		*/
#endif
#if !defined TC_MODEK && !defined XINU_OWN_TC_MODEK
#define TC_MODEK	6	/* cbreak: each key at once				*/
#endif
#if !defined TC_ICHARS && !defined XINU_OWN_TC_ICHARS
#define TC_ICHARS	8	/* count the characters that are ready			*/
#endif
#if !defined TC_ECHO && !defined XINU_OWN_TC_ECHO
#define TC_ECHO		9
#endif
#if !defined TC_NOECHO && !defined XINU_OWN_TC_NOECHO
#define TC_NOECHO	10
#endif

#if !defined TY_IBUFLEN && !defined XINU_OWN_TY_IBUFLEN
#define TY_IBUFLEN	128	/* the longest line, with its newline	*/
#endif
#if !defined TY_NEWLINE && !defined XINU_OWN_TY_NEWLINE
#define TY_NEWLINE	'\n'
#endif
#if !defined TY_RETURN && !defined XINU_OWN_TY_RETURN
#define TY_RETURN	'\r'
#endif
#if !defined TY_BLANK && !defined XINU_OWN_TY_BLANK
#define TY_BLANK	' '
#endif
#if !defined TY_BACKSP && !defined XINU_OWN_TY_BACKSP
#define TY_BACKSP	'\b'
#endif
#if !defined TY_EOFCH && !defined XINU_OWN_TY_EOFCH
#define TY_EOFCH	'\004'
#endif

#endif
