/* The 8259's priorities, masks and ends of interrupt. The timer raises input 0, and the serial port input 4. */
#include "pc.h"

volatile uint32 order;

/* They note their turn, and leave the interrupt in service. */
void on_timer(void), on_serial(void);
ASSEMBLY("on_timer: shll $4, order; orl $1, order; iret\non_serial: shll $4, order; orl $5, order; iret");

static void raise_timer(void)
{
	out(0x43, 0x30); out(0x40, 10); out(0x40, 0);
	while (!(requests() & 1))
		;
}

static void raise_serial(void) { out(0x3f9, 0); out(0x3f9, 2); }

/* The serial port is quietened before anything is printed, since printing would raise its input again. */
static void let_in(const char *name)
{
	order = 0;
	asm volatile("sti; nop; nop; cli");
	out(0x3f9, 0);
	out(0x20, 0x0b);
	kprintf("%s: taken %x, in service %x\n", name, order, in(0x20));
}

int32 main(void)
{
	gate(32, on_timer);
	gate(36, on_serial);
	raise_timer();
	let_in("masked");
	kprintf("still requested: %x\n", requests() & 1);
	out(0x21, 0xee);
	raise_serial();
	let_in("both at once");
	out(0x20, 0x20);
	raise_serial();
	let_in("after the end of the first");
	raise_timer();
	let_in("a higher one nests");
	out(0x20, 0x64);
	let_in("after the end of input 4");
	raise_timer();
	let_in("the same one does not nest");
	out(0x20, 0x20);
	let_in("until it has ended");
	out(0x20, 0x20);

	gate(56, on_timer);
	out(0x20, 0x11); out(0x21, 56); out(0x21, 4); out(0x21, 3);
	kprintf("the mask after a reset: %x\n", in(0x21));
	out(0x21, 0xfe);
	raise_timer();
	let_in("with another vector, ending by itself");
	out(0x4d0, 0xff); out(0x4d1, 0xff);
	kprintf("may be level-triggered: %x %x\n", in(0x4d0), in(0x4d1));
	return 0;
}
