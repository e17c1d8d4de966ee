/* Exceptions, the two kinds of gate, iret, the trap flag, and the instruction after sti. */
#include "pc.h"

uint32 steps;

void give_flags(void), give_frame(void), count_step(void), stop_at_tick(void), set_carry(void);
ASSEMBLY("give_flags: pushfl; popl %eax; andl $0x300, %eax; iret\n"
    "give_frame: movl (%esp), %eax; subl attempt_start, %eax; movb 4(%esp), %ah; iret\n"
    "set_carry: orl $1, 8(%esp); iret\n"
    "count_step: incl steps; iret\n"
    "stop_at_tick: movl %ebx, %edx; movb $0x20, %al; outb %al, $0x20; movl %edx, %eax; jmp *attempt_end\n");

void await_tick(void)
{
	while (!(requests() & 1))
		;
}

static void exceptions(void)
{
	TRY("division by zero", "xorl %ecx, %ecx", "nop; divl %ecx");
	TRY("a quotient too large", "movl $1, %ecx; movl $1, %edx", "divl %ecx");
	TRY("a division in a loop", "movl $500, %ecx", "1: xorl %edx, %edx; divl %ecx; decl %ecx; jmp 1b");
	TRY("ud2", "", "nop; nop; ud2");
	TRY("int3", "", "int3");
	TRY("into", "movb $127, %al; incb %al", "into");
	TRY("into with no overflow", "", "into");
	TRY("a move to CR1", "", ".byte 0x0f, 0x22, 0xc8");
}

static void gates(void)
{
	gate(48, give_flags);
	gate_of_kind(49, give_flags, TRAP_GATE);
	gate(50, give_frame);
	gate(51, set_carry);
	gate_of_kind(52, give_flags, TRAP_GATE & ~IS_PRESENT);
	gate(54, give_flags);
	idt[2 * 54] += 8 << 16;
	TRY("an interrupt gate clears IF", "sti", "int $48");
	TRY("a trap gate leaves it", "sti", "int $49");
	TRY("iret restores it", "sti", "int $48; pushfl; popl %eax; andl $0x200, %eax");
	TRY("what is pushed", "", "nop; int $50");
	TRY("iret loads the status flags", "movl $700, %ecx", "1: clc; int $51; adcl $0, %eax; loop 1b");
	TRY("an absent gate", "", "int $52");
	TRY("an empty gate", "", "int $53");
	TRY("a gate to data", "", "int $54");
	TRY("beyond the IDT", "", "int $64");
	TRY("iret to data", "pushfl; pushl $16; pushl $0", "iret");
}

static void second_faults(void)
{
	idt[2 * 6 + 1] &= ~IS_PRESENT;
	TRY("ud2 with its gate absent", "", "ud2");
	idt[2 * 0 + 1] &= ~IS_PRESENT;
	TRY("division with its gate absent", "xorl %ecx, %ecx", "divl %ecx");
	idt[2 * 13 + 1] &= ~IS_PRESENT;
	TRY("a bad selector with its gate absent", "", LOAD(0x80, ds));
}

#define SET_TRAP_FLAG "pushfl; orl $0x100, (%esp); popfl\n"
#define CLEAR_TRAP_FLAG "pushfl; andl $~0x100, (%esp); popfl\n"

static void single_steps(void)
{
	TRY("the trap flag", SET_TRAP_FLAG, "nop; nop");
	gate(1, count_step);
	TRY("steps of a loop", "movl $0, steps; movl $10, %ecx\n" SET_TRAP_FLAG, "1: nop; loop 1b\n" CLEAR_TRAP_FLAG "movl steps, %eax");
	TRY("a handler is not stepped", "movl $0, steps\n" SET_TRAP_FLAG, "int $49\n" CLEAR_TRAP_FLAG "addl steps, %eax");
}

/* A tick is waiting as each begins. EBX counts the instructions that run before it is taken. */
static void windows(void)
{
	gate(32, stop_at_tick);
	out(0x43, 0x34); out(0x40, 100); out(0x40, 0);
	out(0x21, 0xfe);
	TRY("after sti", "call await_tick; xorl %ebx, %ebx", "sti; incl %ebx; incl %ebx; incl %ebx");
	TRY("sti and then cli", "call await_tick; xorl %ebx, %ebx", "sti; cli; movl $9, %eax");
	TRY("sti and then hlt", "call await_tick; xorl %ebx, %ebx", "sti; hlt; incl %ebx");
	TRY("after popf", "call await_tick; xorl %ebx, %ebx", "pushfl; orl $0x200, (%esp); popfl; incl %ebx; incl %ebx");
	out(0x21, 0xff);
}

int32 main(void)
{
	exceptions();
	gates();
	single_steps();
	windows();
	second_faults();
	return 0;
}
