/* Code that has run often is then cut off by the limit of CS. It starts a page, after all the kernel's other code. */
#include "pc.h"

void edge(void), before(void);

int32 main(void)
{
	for (int32 i = 0; i < 600; i++) edge();
	segment(0x18, 0, ((uint32)before >> 12) - 1, IN_PAGES | CODE);
	TRY("running into it", "movl $before, attempt_start; ljmp $0x18, $8f", "call edge");
	return 0;
}

asm(".section .last, \"ax\"; .balign 4096; .skip 4095\n"
    "edge: nop; before: movl $10, %ecx; loop: decl %ecx; jnz loop; after: ret; .text");
