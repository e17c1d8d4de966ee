/* traps.c - the IDT, the interrupt controller, and the two ways to give up */
#include <kernel.h>

enum { PAGE_FAULT = 14, EXCEPTIONS = 32, IRQS = 8, ENTRY_BYTES = 8, CODE_SELECTOR = 8, INTERRUPT_GATE = 0x8e00 };
enum { PIC_COMMAND = 0x20, PIC_DATA = 0x21 };

static struct gate { uint16 low, selector, kind, high; } idt[EXCEPTIONS + IRQS];

static void setgate(int32 vector, uint32 entry)
{
	idt[vector] = (struct gate){ entry, CODE_SELECTOR, INTERRUPT_GATE, entry >> 16 };
}

void trapinit(void)
{
	struct __attribute__((packed)) { uint16 limit; void *base; } idtr = { sizeof idt - 1, idt };

	for (int32 vector = 0; vector < EXCEPTIONS; vector++) setgate(vector, (uint32)exceptions + vector * ENTRY_BYTES);
#ifdef PAGING
	setgate(PAGE_FAULT, (uint32)pfdisp);
#endif
	asm volatile("lidt %0" : : "m"(idtr));

	/* The first 8259 gets the vectors after the exceptions, and starts with every input masked. */
	outb(PIC_COMMAND, 0x11);
	outb(PIC_DATA, EXCEPTIONS);
	outb(PIC_DATA, 4);
	outb(PIC_DATA, 1);
	outb(PIC_DATA, 0xff);
}

void attach(int32 irq, void (*entry)(void))
{
	setgate(EXCEPTIONS + irq, (uint32)entry);
	outb(PIC_DATA, inb(PIC_DATA) & ~(1 << irq));
}

void panic(char *message)
{
	disable();
	kprintf("panic: %s\n", message);
	halt();
}

void trap(int32 vector)
{
	kprintf("exception %d in process %d\n", vector, currpid);
	panic("cannot go on");
}
