/* memory.h - the heap, which all processes and their stacks share */
#ifndef XINU_MEM_MEMORY_H
#define XINU_MEM_MEMORY_H

#include "kernel.h"

#define PAGE_SIZE	4096

/* The first bytes of each free block. An allocated block has no header. */
struct memblk {
	struct memblk	*mnext;		/* the next free block by address, or NULL	*/
	uint32		mlength;	/* in bytes, this header included		*/
};

extern struct memblk	memlist;	/* the list's head; its mlength is the free total	*/
extern void		*minheap;	/* the lowest address of the heap			*/
extern void		*maxheap;	/* and the highest					*/

/* Down or up to a multiple of 8, so that any block has room for a memblk once it is freed. */
#define truncmb(x)	(char *)((uint32)(x) & ~7u)
#define roundmb(x)	truncmb((uint32)(x) + 7)

/* Takes the low end of the first free block that fits, uncleared. Fails with (char *)SYSERR. */
char	*getmem(uint32 nbytes) XINU_REPLACEABLE;

/* Nothing records a block's size, so the caller must pass what it passed to getmem. */
syscall	freemem(char *block, uint32 nbytes) XINU_REPLACEABLE;

/* Takes the high end of the last free block that fits, and returns the address of its highest word. */
char	*getstk(uint32 nbytes) XINU_REPLACEABLE;

/* Frees what getstk returned: the block ends one word above top. */
#define freestk(top, nbytes) \
	freemem((char *)((uint32)(top) + 4 - (uint32)roundmb(nbytes)), (uint32)roundmb(nbytes))

/* Marks that the linker leaves in the program. Only their addresses mean anything: write &end. */
#ifndef XINU_OWN_text
extern int text;	/* code and constants start here	*/
#endif
#ifndef XINU_OWN_etext
extern int etext;	/* and stop here			*/
#endif
#ifndef XINU_OWN_data
extern int data;	/* initialised variables start here	*/
#endif
#ifndef XINU_OWN_edata
extern int edata;	/* and stop here			*/
#endif
#ifndef XINU_OWN_bss
extern int bss;		/* zeroed variables start here		*/
#endif
#ifndef XINU_OWN_ebss
extern int ebss;	/* and stop here			*/
#endif
#ifndef XINU_OWN_end
extern int end;		/* the first page after the program	*/
#endif

/* The addresses that a PC keeps for its devices. Here the heap lies wholly above them. */
#if !defined HOLESTART && !defined XINU_OWN_HOLESTART
#define HOLESTART	((char *)0xA0000)
#endif
#if !defined HOLEEND && !defined XINU_OWN_HOLEEND
#define HOLEEND		((char *)0x100000)
#endif

#endif
