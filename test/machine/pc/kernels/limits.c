/* Limits and rights, which QEMU does not enforce. limits.out follows chapter 5 of volume 3 of Intel's manual. */
#include "pc.h"

uint32 words[4] = { 0x11, 0x22, 0x33, 0x44 };

void two_nops(void);
ASSEMBLY("two_nops: nop; nop; lret");

int32 main(void)
{
	segment(0x18, (uint32)words, 11, DATA);
	TRY("the last word", LOAD(0x18, ds), "movl 8, %eax");
	TRY("a word across the limit", LOAD(0x18, ds), "movl 9, %eax");
	TRY("the last byte", LOAD(0x18, gs), "movb %gs:11, %al");
	TRY("a byte beyond it", LOAD(0x18, gs), "movb %al, %gs:12");
	TRY("through a null FS", LOAD(0, fs), "movl %fs:0, %eax");

	segment(0x20, 0, 0xfffff, IN_PAGES | READ_ONLY);
	segment(0x28, 0, 0xfffff, IN_PAGES | RUN_ONLY);
	TRY("a read of read-only data", LOAD(0x20, ds), "movl words, %eax");
	TRY("a write to it", LOAD(0x20, ds), "movl %eax, words");
	TRY("a write through CS", "", "movl %eax, %cs:words");
	TRY("a read of code that only runs", "ljmp $0x28, $8f", "movl %cs:words, %eax");

	segment(0x30, (uint32)words, 7, DOWN);
	segment(0x38, (uint32)words - 0xfffc, 7, DOWN & ~BIG);
	TRY("above an expand-down limit", LOAD(0x30, es), "movl %es:8, %eax");
	TRY("at it", LOAD(0x30, es), "movb %es:7, %al");
	TRY("the top of a small expand-down segment", LOAD(0x38, es), "movl %es:0xfffc, %eax");
	TRY("beyond that", LOAD(0x38, es), "movl %es:0xfffd, %eax");

	/* These start at 0 and end at 2 MiB, so that translated code runs up to their limit. */
	segment(0x40, 0, 0x1ff, IN_PAGES | DATA);
	TRY("a loop of loads", LOAD(0x40, ds) "movl $0x1ff800, %ebx", "1: movl (%ebx), %eax; addl $4, %ebx; jmp 1b");
	TRY("rep stos", LOAD(0x40, es) "movl $0x1fff00, %edi; movl $100, %ecx; decl %eax", "rep stosl");
	TRY("what it left beyond the limit", "", "movl 0x200000, %eax");
	TRY("a loop through SS", LOAD(0x40, ss) "movl $0x1ff800, %ebp", "1: movl %eax, (%ebp); addl $4, %ebp; jmp 1b");
	TRY("the same address once the limit is gone", "movl $5, 0x200004", "movl 0x200004, %eax");

	segment(0x48, (uint32)two_nops, 1, CODE);
	TRY("running off the end of CS", "movl $0, attempt_start", "lcall $0x48, $0");
	TRY("memory that is not there", "movl $0, 0x80000000", "movl 0x80000000, %eax");
	return 0;
}
