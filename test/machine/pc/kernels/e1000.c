/*
 * The 82545EM: its EEPROM, PHY, interrupts and rings. QEMU has no peer, so there a second card is on the same hub,
 * and this kernel sends the peer's replies through it.
 */
#include "pc.h"

enum { STATUS = 8, EECD = 0x10, EERD = 0x14, MDIC = 0x20, ICR = 0xc0, ICS = 0xc8, IMS = 0xd0, IMC = 0xd8 };
enum { RCTL = 0x100, TCTL = 0x400, RECEIVE = 0x2800, TRANSMIT = 0x3800, LENGTH = 8, HEAD = 0x10, TAIL = 0x18, RAL = 0x5400 };
enum { ENDS_FRAME = 1 << 24, REPORT = 1 << 27, RING = 8 };

typedef volatile struct { uint32 buffer, high, length, status; } descriptor;
descriptor incoming[RING] __attribute__((aligned(128))), outgoing[2][RING] __attribute__((aligned(128)));
volatile byte received[RING][2048], frame[60];
const byte mac[] = { 8, 0, 0x27, 0, 0, 1 };
uint32 cards[2];
volatile uint32 causes;

#define REGISTER(offset) WORD(cards[0] + (offset))

void on_card(void) { causes |= REGISTER(ICR); out(0xa0, 0x20); out(0x20, 0x20); }
void card_entry(void);
ASSEMBLY("card_entry: pushal; call on_card; popal; iret");

static uint32 eeprom_by_pins(uint32 address)
{
	uint32 command = 0x180 | address, word = 0;
	REGISTER(EECD) = 0;
	REGISTER(EECD) = 2;
	for (int32 bit = 8; bit >= -16; bit--) {
		uint32 pins = 2 | (bit >= 0 && command >> bit & 1 ? 4 : 0);
		REGISTER(EECD) = pins;
		REGISTER(EECD) = pins | 1;
		if (bit < 0) word = word << 1 | (REGISTER(EECD) >> 3 & 1);
		REGISTER(EECD) = pins;
	}
	return word;
}

static uint32 phy(uint32 request) { REGISTER(MDIC) = request; return REGISTER(MDIC); }

static void registers(void)
{
	uint16 sum = 0;
	kprintf("status %x, address %x %x\n", REGISTER(STATUS) & 0xc3, REGISTER(RAL), REGISTER(RAL + 4));
	for (uint32 i = 0; i < 64; i++) REGISTER(EERD) = i << 8 | 1, sum += REGISTER(EERD) >> 16;
	REGISTER(EERD) = 2 << 8 | 1;
	kprintf("EEPROM: sum %x, word 2 %x, by pins %x %x\n", sum, REGISTER(EERD) & ~1, eeprom_by_pins(1), eeprom_by_pins(13));
	kprintf("PHY: link %x, maker %x\n", phy(0x08210000) & 0x50000004, phy(0x08220000));
	phy(0x04240061);
	kprintf("written: %x, no PHY: %x\n", phy(0x08240000) & 0xffff, phy(0x08410000) & 0x40000000);
}

static void interrupts(void)
{
	REGISTER(ICR);
	REGISTER(ICS) = 0x84;
	asm volatile("sti; nop; cli");
	kprintf("masked: %x\n", causes);
	REGISTER(IMS) = 0x85;
	REGISTER(IMC) = 0x04;
	asm volatile("sti; nop; cli");
	kprintf("with the mask at %x: %x, and then %x\n", REGISTER(IMS), causes, REGISTER(ICR));
}

/* The frame goes in two pieces. */
static void send(int32 card)
{
	uint32 tail = WORD(cards[card] + TRANSMIT + TAIL);
	descriptor *pieces = outgoing[card] + tail;
	pieces[0].buffer = (uint32)frame, pieces[0].length = 14;
	pieces[1].buffer = (uint32)frame + 14, pieces[1].length = 46 | ENDS_FRAME | REPORT, pieces[1].status = 0;
	WORD(cards[card] + TRANSMIT + TAIL) = (tail + 2) % RING;
	while (!pieces[1].status)
		;
}

static void ask_for(byte host)
{
	make_arp(frame, mac, host, 0);
	send(0);
	make_arp(frame, mac, host, 1);
	if (cards[1]) send(1);
}

static void await(uint32 index)
{
	while (!incoming[index].status || !(causes & 0x80)) asm volatile("sti; nop; cli");
}

static void rings(void)
{
	uint32 sum = 0;
	for (int32 i = 0; i < RING; i++) incoming[i].buffer = (uint32)received[i];
	REGISTER(RECEIVE) = (uint32)incoming;
	REGISTER(RECEIVE + LENGTH) = sizeof incoming;
	REGISTER(RECEIVE + TAIL) = 1;
	REGISTER(RCTL) = 2;
	causes = 0;
	ask_for(2);
	await(0);
	kprintf("sent: status %x %x, head %u\n", outgoing[0][0].status, outgoing[0][1].status, REGISTER(TRANSMIT + HEAD));
	kprintf("received: length %u, status %x, head %u, causes %x\n", incoming[0].length, incoming[0].status, REGISTER(RECEIVE + HEAD), causes);
	print_bytes("frame", received[0], 42);

	ask_for(3);
	ask_for(4);
	for (volatile int32 i = 0; i < 100000; i++)
		;
	kprintf("with the ring full: status %x, head %u\n", incoming[1].status, REGISTER(RECEIVE + HEAD));
	REGISTER(RCTL) = 2 | 1 << 26;
	REGISTER(RECEIVE + TAIL) = 3;
	await(2);
	kprintf("with room: hosts %u and %u, length %u without the check\n", received[1][31], received[2][31], incoming[2].length);

	for (uint32 i = 3; i < 400; i++) {
		incoming[i % RING].status = 0;
		REGISTER(RECEIVE + TAIL) = (i + 1) % RING;
		ask_for(100 + i % 100);
		await(i % RING);
		sum += received[i % RING][31];
	}
	kprintf("round and round: %u\n", sum);
}

int32 main(void)
{
	for (int32 i = 0; i < 2 && config((3 + i) << 3, 0) == 0x100f8086; i++) {
		cards[i] = config((3 + i) << 3, 0x10) & ~15;
		configure((3 + i) << 3, 4, 7);
		WORD(cards[i] + TRANSMIT) = (uint32)outgoing[i];
		WORD(cards[i] + TRANSMIT + LENGTH) = sizeof outgoing[i];
		WORD(cards[i] + TCTL) = 0xa;
	}
	gate(32 + 11, card_entry);
	out(0x21, 0xfb); out(0xa1, 0xf7);
	registers();
	interrupts();
	rings();
	return 0;
}
