/* The configuration of the 82545EM, which is device 3, through the ports and through the BIOS. */
#include "pc.h"

#define CARD (3 << 3)

struct __attribute__((packed)) { uint32 offset; uint16 selector; } entry = { 0, 8 };
uint32 eax, ebx, ecx, edx, esi, edi;
byte carry;

/* The carry flag is set beforehand, so that success must clear it. */
static void far_call(uint32 a, uint32 b, uint32 c, uint32 d, uint32 si, uint32 di)
{
	eax = a, ebx = b, ecx = c, edx = d, esi = si, edi = di;
	asm volatile("stc; lcall *entry; setc carry" : "+a"(eax), "+b"(ebx), "+c"(ecx), "+d"(edx), "+S"(esi), "+D"(edi) : : "memory");
}

static void ports(void)
{
	kprintf("id %x, class %x\n", config(CARD, 0), config(CARD, 8) >> 8);
	config(CARD, 0);
	kprintf("in parts: %x %x, from %x\n", in(0xcfd), in16(0xcfe), in32(0xcf8));
	kprintf("no device: %x, no bus: %x\n", config(9 << 3, 0), config(0x100 | CARD, 0));
	configure(CARD, 0, 0);
	kprintf("the id cannot be written: %x\n", config(CARD, 0));
	kprintf("pin and IRQ: %x\n", config(CARD, 0x3c) & 0xffff);

	configure(CARD, 0x10, -1);
	kprintf("size %x\n", -(config(CARD, 0x10) & ~15));
	configure(CARD, 0x10, 0xd0000000);
	kprintf("moved: %x\n", WORD(0xd0005400));
	configure(CARD, 0x10, 0xd0100000);
	kprintf("moved again: %x, and still at the old place: %u\n", WORD(0xd0105400), WORD(0xd0005400) == WORD(0xd0105400));
	configure(CARD, 4, 0);
	kprintf("answers when switched off: %u\n", WORD(0xd0105400) == 0x270008);
	configure(CARD, 0x24, -1);
	kprintf("a BAR that it lacks: %x\n", config(CARD, 0x24));
}

static void bios(void)
{
	byte *header = (byte *)0xe0000, sum = 0;
	while (WORD(header) != 0x5f32335f) header += 16;
	for (int32 i = 0; i < 16 * header[9]; i++) sum += header[i];
	kprintf("directory: revision %u, %u paragraph, sum %u\n", header[8], header[9], sum);
	entry.offset = WORD(header + 4);
	far_call(0x12345678, 0, 0, 0, 0, 0);
	kprintf("an unknown service: %x\n", eax & 0xff);
	far_call(0x49435024, 0, 0, 0, 0, 0);
	kprintf("the PCI service: %x\n", eax & 0xff);
	entry.offset = ebx + edx;

	far_call(0xb101, 0, 0, 0, 0, 0);
	kprintf("present: carry %u, %x, version %x, last bus %x, %x\n", carry, eax & 0xffff, ebx & 0xffff, ecx & 0xff, edx);
	far_call(0xb102, 0, 0x100f, 0x8086, 0, 0);
	kprintf("find: carry %u, status %x, at %x\n", carry, eax >> 8, ebx);
	far_call(0xb102, 0, 0x100f, 0x8086, 1, 0);
	kprintf("find a second: carry %u, status %x\n", carry, eax >> 8);
	far_call(0xb103, 0, 0x020000, 0, 0, 0);
	kprintf("find by class: carry %u, status %x, at %x\n", carry, eax >> 8, ebx);
	for (uint32 call = 0xb108; call <= 0xb10a; call++) {
		far_call(call, CARD, 0xaaaaaaaa, 0, 0, 0);
		kprintf("read: carry %u, %x\n", carry, ecx);
	}
	far_call(0xb10b, CARD, 0x7705, 0, 0, 0x3c);
	far_call(0xb10c, CARD, 0xc000, 0, 0, 0x12);
	kprintf("written: %x %x\n", config(CARD, 0x3c) & 0xffff, config(CARD, 0x10));
	far_call(0xb1ff, 0, 0, 0, 0, 0);
	kprintf("an unknown call: carry %u\n", carry);

	uint32 sum_of_reads = 0;
	for (int32 i = 0; i < 1000; i++) far_call(0xb109, CARD, 0, 0, 0, 2), sum_of_reads += ecx + carry;
	kprintf("a thousand reads: %x\n", sum_of_reads);
}

int32 main(void)
{
	ports();
	bios();
	return 0;
}
