/* Runs the instructions in THING. Each selector from 0x18 on, and each gate from 48 on, is of a kind that we lack. */
#include "pc.h"

int32 main(void)
{
	segment(0x18, 0, 0xfffff, IN_PAGES | CODE | RING_3);
	segment(0x20, 0, 0xffff, CODE & ~BIG);
	segment(0x28, 0, 0xffff, DATA & ~BIG);
	segment(0x30, 0, 103, 0x8900);
	segment(0x38, 0, 0, 0x8500);
	segment(0x40, 0, 0, 0x8c00);
	gate_of_kind(48, 0, 0x8500);
	gate_of_kind(49, 0, 0x8600);
	asm volatile(THING);
	return 0;
}
