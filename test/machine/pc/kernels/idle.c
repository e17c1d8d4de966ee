/* Waits for ten seconds in each of three ways, and then for a line of input, which it sends back. */
#include "pc.h"

volatile uint32 ticks;
void on_tick(void) { ticks++; out(0x20, 0x20); }
void tick_entry(void), spin(void);

/* The last wait is a jump to itself, which the handler steps over when the time has come. */
ASSEMBLY("tick_entry: pushal; call on_tick; popal\n"
	 "cmpl $30000, ticks; jb 1f; cmpl $spin, (%esp); jne 1f; addl $2, (%esp)\n1: iret\n"
	 "spin: jmp spin; ret");

int32 main(void)
{
	gate(32, tick_entry);
	start_timer();
	out(0x21, 0xfe);
	asm volatile("sti");
	while (ticks < 10000) asm volatile("hlt");
	while (ticks < 20000)
		;
	spin();
	kprintf("%u ticks\n", ticks);
	for (char c = 0; c != '\n'; put(c = in(0x3f8)))
		while (!(in(0x3fd) & 1))
			;
	return 0;
}
