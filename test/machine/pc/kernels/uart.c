/* The second 16550, in loopback, so that the first is free to print. */
#include "pc.h"

enum { BUFFER = 0x2f8, ENABLE, IDENTIFY, LINE_CONTROL, MODEM_CONTROL, LINE_STATUS, MODEM_STATUS, SCRATCH };

static void send(byte value)
{
	out(BUFFER, value);
	while (!(in(LINE_STATUS) & 0x40))
		;
}

int32 main(void)
{
	out(LINE_CONTROL, 0x83); out(BUFFER, 1); out(ENABLE, 0);
	kprintf("divisor %x %x\n", in(BUFFER), in(ENABLE));
	out(LINE_CONTROL, 3); out(ENABLE, 0); out(IDENTIFY, 0); out(SCRATCH, 0xa5);
	kprintf("line %x, status %x, scratch %x, cause %x\n", in(LINE_CONTROL), in(LINE_STATUS), in(SCRATCH), in(IDENTIFY));
	out(MODEM_CONTROL, 0x1a);
	kprintf("modem %x\n", in(MODEM_STATUS) & 0xf0);

	out(ENABLE, 2);
	kprintf("room: IRQ %x, ", requests() & 8);
	kprintf("cause %x, ", in(IDENTIFY));
	kprintf("and then %x\n", in(IDENTIFY));

	out(ENABLE, 3);
	send('a');
	kprintf("input comes first: cause %x, status %x, ", in(IDENTIFY), in(LINE_STATUS));
	kprintf("byte %x, ", in(BUFFER));
	kprintf("and then cause %x\n", in(IDENTIFY));

	out(ENABLE, 1); out(IDENTIFY, 0x47);
	kprintf("with FIFOs: cause %x\n", in(IDENTIFY));
	send(1);
	while (in(IDENTIFY) & 1)
		;
	kprintf("below the trigger: cause %x\n", in(IDENTIFY));
	for (int32 i = 2; i <= 16; i++) send(i);
	kprintf("above it: cause %x, bytes", in(IDENTIFY) & ~8);
	while (in(LINE_STATUS) & 1) kprintf(" %u", in(BUFFER));
	send(1);
	out(IDENTIFY, 0x43);
	kprintf("\nafter clearing: status %x\n", in(LINE_STATUS));
	return 0;
}
