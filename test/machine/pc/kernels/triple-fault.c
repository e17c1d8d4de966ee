/* An exception with no gate, and no gate for the faults that follow, stops the machine. */
#include "pc.h"

int32 main(void)
{
	for (int32 i = 0; i < 2 * 32; i++) idt[i] = 0;
	kprintf("before\n");
	asm volatile("ud2");
	kprintf("after\n");
	return 0;
}
