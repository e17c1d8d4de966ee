/* machine.c - what C cannot say: the interrupt flag, QEMU's debug ports, and the switch of stacks */
#include "stub.h"

#define DEBUG_CONSOLE 0xe9
#define DEBUG_EXIT 0xf4

/* No interrupt ever comes. Each call masks them all the same, because that is part of what it costs on Xinu. */
uint32 disable(void)
{
	uint32 flags;

	asm volatile("pushfl; cli; popl %0" : "=r"(flags));
	return flags;
}

void restore(uint32 flags)
{
	asm volatile("pushl %0; popfl" : : "r"(flags) : "cc");
}

static void outb(unsigned short port, char value)
{
	asm volatile("outb %0, %1" : : "a"(value), "Nd"(port));
}

void putbyte(char c)
{
	outb(DEBUG_CONSOLE, c);
}

void poweroff(void)
{
	outb(DEBUG_EXIT, 0);
}

/* switchstacks(save, load) leaves the eight registers on the old stack, and takes eight from the new one. */
asm(".globl switchstacks\n"
    "switchstacks:\n"
    "	movl 4(%esp), %eax\n"
    "	movl 8(%esp), %edx\n"
    "	pushal\n"
    "	movl %esp, (%eax)\n"
    "	movl %edx, %esp\n"
    "	popal\n"
    "	ret\n");
