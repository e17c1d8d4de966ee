/* console.c - the first serial port. Output polls it, and input comes by interrupt. */
#include <kernel.h>

enum { DATA = 0x3f8, ENABLE = 0x3f9, LINE_CONTROL = 0x3fb, MODEM_CONTROL = 0x3fc, STATUS = 0x3fd };
enum { EIGHT_BITS = 3, CONNECT_IRQ = 8, ON_INPUT = 1, HAS_INPUT = 1, HAS_ROOM = 0x20 };

static byte typed[256];
static uint32 stored, taken;
static sid32 available;

void ttyinit(void)
{
	available = semcreate(0);
	attach(CONSOLE_IRQ, ttydisp);
	outb(LINE_CONTROL, EIGHT_BITS);
	outb(MODEM_CONTROL, CONNECT_IRQ);
	outb(ENABLE, ON_INPUT);
}

/* The library prints through this. As on Xinu, a line ends in a carriage return and a line feed. */
void putbyte(char c)
{
	if (c == '\n') putbyte('\r');
	while (!(inb(STATUS) & HAS_ROOM))
		;
	outb(DATA, c);
}

/* The port is emptied before any reader is woken, since it raises no new interrupt until then. */
void ttyhandler(void)
{
	uint32 before = stored;

	while (inb(STATUS) & HAS_INPUT) {
		byte c = inb(DATA);

		if (stored - taken < sizeof typed) typed[stored++ % sizeof typed] = c;
	}
	for (uint32 count = stored - before; count > 0; count--) signal(available);
}

int32 getc(int32 device)
{
	uint32 flags = disable();

	if (device != CONSOLE) RETURN(SYSERR);
	wait(available);
	RETURN((int32)typed[taken++ % sizeof typed]);
}
