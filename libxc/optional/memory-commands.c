/* memory-commands.c - the shell's memstat and memdump */
#include "arguments.h"

#define ROW_BYTES 16

/* Reads a byte of shared memory, or fails. The checker would report a load from a free block. */
int32 __xinu_peek(uint32 address);

REPLACEABLE shellcmd xsh_memstat(int32 nargs, char *args[])
{
	uint32 heap = (uint32)maxheap + 1 - (uint32)minheap, stacks = 0, free = 0;
	struct memblk *block, *previous = NULL;
	intmask mask;

	if (nargs > 1)
		return usage("memstat");
	mask = disable();
	printf("free block       bytes\n");
	/* The list is in address order, so this ends even if it has been damaged into a circle. */
	for (block = memlist.mnext; block > previous; previous = block, block = block->mnext) {
		printf("0x%08x  %10u\n", block, block->mlength);
		free += block->mlength;
	}
	if (block != NULL)
		printf("the list is broken: it leads back to 0x%08x\n", block);
	for (pid32 pid = 0; pid < NPROC; pid++)
		if (proctab[pid].prstate != PR_FREE)
			stacks += (uint32)roundmb(proctab[pid].prstklen);
	printf("%10u bytes are free\n", free);
	printf("%10u bytes are the stacks of processes\n", stacks);
	printf("%10d bytes are in other blocks\n", heap - free - stacks);
	printf("%10u bytes in all, from 0x%08x to 0x%08x\n", heap, minheap, maxheap);
	restore(mask);
	return SHELL_OK;
}

static void print_row(uint32 address, uint32 count)
{
	printf("%08x ", address);
	for (uint32 i = 0; i < ROW_BYTES; i++)
		printf(i < count ? " %02x" : "   ", i < count ? __xinu_peek(address + i) : 0);
	printf("  ");
	for (uint32 i = 0; i < count; i++) {
		int32 c = __xinu_peek(address + i);

		printf("%c", c >= ' ' && c <= '~' ? c : '.');
	}
	printf("\n");
}

REPLACEABLE shellcmd xsh_memdump(int32 nargs, char *args[])
{
	uint32 address, length;

	/* Real Xinu's needs -f to look outside its code and heap. Ours always may. */
	if (nargs == 4 && strncmp(args[1], "-f", 3) == 0) {
		nargs--;
		args++;
	}
	if (nargs != 3 || !parse_number(args[1], 16, &address) || !parse_number(args[2], 10, &length) || length == 0)
		return usage("memdump ADDRESS BYTES, with the address in hexadecimal");
	if (address + length < address || __xinu_peek(address + length - 1) == SYSERR) {
		fprintf(stderr, "that range is not all in the memory that processes share\n");
		return SHELL_ERROR;
	}
	for (uint32 done = 0; done < length; done += ROW_BYTES)
		print_row(address + done, length - done < ROW_BYTES ? length - done : ROW_BYTES);
	return SHELL_OK;
}
