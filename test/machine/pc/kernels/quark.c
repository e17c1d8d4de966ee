/* The Quark, which QEMU lacks. quark.out follows the layouts that Galileo kernels expect, and RFC 826 for the frame. */
#include "pc.h"

#define CONFIG(device, function, offset) WORD(0xe0000000 + ((device) << 15) + ((function) << 12) + (offset))
#define ETHERNET(offset) WORD(ethernet + (offset))

enum { CONFIGURATION = 0, PHY_COMMAND = 0x10, PHY_DATA = 0x14, ADDRESS_HIGH = 0x40, ADDRESS_LOW = 0x44 };
enum { BUS_MODE = 0x1000, TRANSMIT_POLL = 0x1004, RECEIVE_POLL = 0x1008, RECEIVE_LIST = 0x100c, TRANSMIT_LIST = 0x1010 };
enum { STATUS = 0x1014, OPERATION = 0x1018, ENABLED = 0x101c };
#define OWNED 0x80000000

volatile struct { uint32 status, sizes, first, second; } incoming[2], outgoing;
volatile byte received[2][64], frame[42];
volatile uint32 causes, *uart, typed;
uint32 ethernet;
byte mac[6];

static void end_interrupt(void) { out(0xa0, 0x20); out(0x20, 0x20); }
void on_ethernet(void) { causes |= ETHERNET(STATUS) & 0x10041; ETHERNET(STATUS) = causes; end_interrupt(); }
void on_uart(void) { typed = uart[0]; end_interrupt(); }
void ethernet_entry(void), uart_entry(void);
ASSEMBLY("ethernet_entry: pushal; call on_ethernet; popal; iret\nuart_entry: pushal; call on_uart; popal; iret");

static void scan(void)
{
	for (int32 device = 0; device < 32; device++)
		for (int32 function = 0; function < (CONFIG(device, 0, 12) >> 23 & 1 ? 8 : 1); function++)
			if (CONFIG(device, function, 0) != -1)
				kprintf("%u.%u: %x, BAR in the 4 MiB at %x\n", device, function, CONFIG(device, function, 0),
					CONFIG(device, function, 0x10) & 0xffc00000);
}

static void sideband(void)
{
	CONFIG(0, 0, 0xd4) = 0x1234;
	CONFIG(0, 0, 0xd0) = 0x110542f0;
	CONFIG(0, 0, 0xd0) = 0x10054cf0;
	kprintf("sideband: %x, ", CONFIG(0, 0, 0xd4));
	CONFIG(0, 0, 0xd0) = 0x100542f0;
	kprintf("%x\n", CONFIG(0, 0, 0xd4));
}

static void flash(void)
{
	byte *item = (byte *)0xfff1000c;
	print_bytes("flash", (byte *)0xfff10000, 4);
	while (*(uint16 *)item != 3) item += 16 + *(uint16 *)(item + 2);
	for (int32 i = 0; i < 6; i++) mac[i] = item[16 + i];
	print_bytes((char *)item + 4, mac, 6);
}

/* Pins B and C go to PIRQF and PIRQG, and those to IRQs 10 and 11. */
static void serial(void)
{
	uart = (uint32 *)CONFIG(20, 5, 0x10);
	for (char *c = "through the second UART\n"; *c; c++) uart[0] = *c;
	uart[4] = 0x10, uart[1] = 1, uart[0] = 'x';
	asm volatile("sti; nop; cli");
	kprintf("unrouted: %x, line status %x\n", typed, uart[5]);
	CONFIG(31, 0, 0x64) = 0x0c0b0a09;
	*(volatile uint16 *)((CONFIG(31, 0, 0xf0) & ~0x3fff) + 0x3146) = 0x7654;
	asm volatile("sti; nop; cli");
	kprintf("routed: %x, line status %x\n", typed, uart[5]);
}

static void ask_for(byte host)
{
	make_arp(frame, mac, host, 0);
	outgoing.first = (uint32)frame, outgoing.second = (uint32)frame + 14, outgoing.sizes = 28 << 16 | 14;
	outgoing.status = OWNED | 0x70200000;
	ETHERNET(TRANSMIT_POLL) = 1;
}

static void network(void)
{
	ethernet = CONFIG(20, 6, 0x10);
	CONFIG(20, 6, 4) = 6;
	ETHERNET(PHY_COMMAND) = 1 << 11 | 1 << 6 | 1;
	kprintf("PHY: busy %x, link %x\n", ETHERNET(PHY_COMMAND) & 1, ETHERNET(PHY_DATA) & 0x24);
	ETHERNET(ENABLED) = 1;
	ETHERNET(BUS_MODE) = 1;
	kprintf("reset: %x, enabled %x\n", ETHERNET(BUS_MODE) & 1, ETHERNET(ENABLED));

	/* The buffers are so small that a frame takes both descriptors. */
	for (int32 i = 0; i < 2; i++) incoming[i].status = OWNED, incoming[i].sizes = i << 15 | 44, incoming[i].first = (uint32)received[i];
	ETHERNET(ADDRESS_LOW) = *(uint32 *)mac, ETHERNET(ADDRESS_HIGH) = *(uint16 *)(mac + 4);
	ETHERNET(RECEIVE_LIST) = (uint32)incoming, ETHERNET(TRANSMIT_LIST) = (uint32)&outgoing;
	ETHERNET(ENABLED) = 0x10041, ETHERNET(CONFIGURATION) = 0xc, ETHERNET(OPERATION) = 0x2002;
	ask_for(2);
	while (!(causes & 0x40)) asm volatile("sti; hlt; cli");
	kprintf("sent %x, received %x %x, causes %x\n", outgoing.status, incoming[0].status, incoming[1].status, causes);
	print_bytes("frame", received[0], 42);
	print_bytes("check", received[1] + 16, 4);

	ask_for(3);
	while (!(ETHERNET(STATUS) & 0x80))
		;
	kprintf("with the ring full: host %u\n", received[0][31]);
	incoming[0].status = incoming[1].status = OWNED;
	ETHERNET(RECEIVE_POLL) = 1;
	kprintf("with room: host %u\n", received[0][31]);
}

int32 main(void)
{
	gate(32 + 10, uart_entry);
	gate(32 + 11, ethernet_entry);
	out(0x21, 0xfb); out(0xa1, 0xf3);
	scan();
	sideband();
	flash();
	serial();
	network();
	return 0;
}
