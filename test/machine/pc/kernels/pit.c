/* The 8254's counts, latches and status. Only what does not depend on the speed of the CPU is printed. */
#include "pc.h"

static uint32 count(void)
{
	out(0x43, 0);
	uint32 low = in(0x40);
	return in(0x40) << 8 | low;
}

static byte status(void) { out(0x43, 0xe2); return in(0x40); }

int32 main(void)
{
	uint32 highest = 0, wraps = 0, last = 0, now;
	start_timer();
	for (; wraps < 5; last = now) {
		now = count();
		if (now > highest) highest = now;
		if (now > last) wraps++;
	}
	kprintf("it counts down from at most 1193: %u\n", highest <= 1193 && highest > 0);
	kprintf("its control word: %x\n", status() & 0x3f);

	out(0x43, 0x14); out(0x40, 200);
	kprintf("the low byte alone: %x, %u\n", status() & 0x3f, in(0x40) <= 200);
	out(0x43, 0x24); out(0x40, 2);
	kprintf("the high byte alone: %x, %u\n", status() & 0x3f, in(0x40) <= 2);

	out(0x43, 0x30); out(0x40, 100); out(0x40, 0);
	while (!(status() & 0x80))
		;
	kprintf("a single count has ended: %x\n", status());

	out(0x43, 0xb6); out(0x42, 0); out(0x42, 1);
	out(0x43, 0xe8);
	kprintf("the third counter: %x\n", in(0x42) & 0x3f);
	return 0;
}
