/* debug.h - looking at memory. As on real Xinu, xinu.h leaves this out */
#ifndef XINU_MEM_DEBUG_H
#define XINU_MEM_DEBUG_H

#include "kernel.h"

/* Prints 16 bytes to a line, in hexadecimal, and as characters too if with_text is TRUE. */
#ifndef XINU_OWN_hexdump
void	hexdump(void *block, uint32 length, bool8 with_text);
#endif

#endif
