/* Loading the segment registers, addressing through them, and far jumps, calls and returns. */
#include "pc.h"

uint32 words[4] = { 0x11, 0x22, 0x33, 0x44 }, far_pointer[2], table[2], task[26];

/* Returns CS in the top half of EAX, and the caller's in the bottom half. */
void far_function(void);
ASSEMBLY("far_function: movl %cs, %eax; shll $16, %eax; movw 4(%esp), %ax; lret");

static void loads(void)
{
	segment(0x18, 0, 0xfffff, IN_PAGES | READ_ONLY);
	segment(0x20, 0, 0xfffff, IN_PAGES | RUN_ONLY);
	segment(0x28, 0, 0xfffff, IN_PAGES | (DATA & ~IS_PRESENT));
	segment(0x30, 0, 0xfffff, IN_PAGES | DATA | RING_3);
	segment(0x38, (uint32)task, sizeof task - 1, 0x8900);
	segment(0x40, 0, 0xfffff, IN_PAGES | (CODE & ~IS_PRESENT));
	TRY("null DS", "", LOAD(0, ds) "movl %ds, %eax");
	TRY("null SS", "", LOAD(0, ss));
	TRY("beyond the GDT", "", LOAD(0x80, ds));
	TRY("in an LDT", "lldt %ax", LOAD(0x14, es));
	TRY("empty descriptor", "", LOAD(0x78, fs));
	TRY("readable code in DS", "", LOAD(8, ds) "movl words, %eax");
	TRY("unreadable code in DS", "", LOAD(0x20, ds));
	TRY("read-only SS", "", LOAD(0x18, ss));
	TRY("absent DS", "", LOAD(0x28, ds));
	TRY("absent SS", "", LOAD(0x28, ss));
	TRY("ring 3's data in DS", "", LOAD(0x33, ds) "movl %ds, %eax");
	TRY("ring 3's data in SS", "", LOAD(0x30, ss));
	TRY("ring 0's data asked for as ring 3", "", LOAD(0x13, ds));
	TRY("ring 0's stack asked for as ring 3", "", LOAD(0x13, ss));
	TRY("a task in GS", "", LOAD(0x38, gs));
	TRY("push and pop", "pushl $0x18", "popl %fs; pushl %fs; popl %eax; movzwl %ax, %eax");
	TRY("a pop that faults", "pushl $0x28", "popl %es");
	TRY("the accessed bit", "andb $0xfe, gdt + 0x1d", LOAD(0x18, es) "movb gdt + 0x1d, %al");
	TRY("ltr", "andb $0xfd, gdt + 0x3d; movl $0x38, %ecx", "ltr %cx; str %ax; movb gdt + 0x3d, %ah");
	TRY("ltr of a busy task", "movl $0x38, %ecx", "ltr %cx");
	TRY("sgdt", "", "sgdt table; movl table + 2, %eax; subl $gdt, %eax; addw table, %ax");
	TRY("sidt", "", "sidt table; movl table + 2, %eax; subl $idt, %eax; addw table, %ax");
}

static void bases(void)
{
	segment(0x48, (uint32)words, 15, DATA);
	segment(0x50, 4, 0xfffff, IN_PAGES | DATA);
	segment(0x58, -4, 0xfffff, IN_PAGES | DATA);
	TRY("DS with a base", LOAD(0x48, ds), "movl 4, %eax");
	TRY("FS and GS", LOAD(0x48, fs) LOAD(0x50, gs), "movl %fs:12, %eax; addl %gs:words, %eax");
	TRY("a base that wraps", LOAD(0x58, ds), "movl words + 12, %eax");
	TRY("lea ignores the base", LOAD(0x48, ds), "leal 4, %eax");
	TRY("EBP goes through SS", "movl $words, %ebp\n" LOAD(0x50, ss), "movl (%ebp), %eax; addl %ds:(%ebp), %eax");
	TRY("a push through a base", "pushl $0; pushl $0; subl $4, %esp\n" LOAD(0x50, ss), "pushl $7; movl %ds:4(%esp), %eax");
	TRY("movs from FS to ES", LOAD(0x48, fs) LOAD(0x58, es) "movl $8, %esi; movl $table + 4, %edi; movl $2, %ecx",
	    "rep movsl %fs:(%esi), %es:(%edi); movl table + 4, %eax");
	TRY("a loop through FS", LOAD(0x48, fs) "movl $1000, %ecx", "1: movl %ecx, %edx; andl $12, %edx; addl %fs:(%edx), %eax; loop 1b");
	TRY("lds", "movl $8, far_pointer; movl $0x48, far_pointer + 4", "lds far_pointer, %ebx; movl (%ebx), %eax");
	TRY("an old descriptor is kept", LOAD(0x48, fs), "addl $0x40000, gdt + 0x48; movl %fs:0, %eax; subl $0x40000, gdt + 0x48");
}

static void far_transfers(void)
{
	segment(0x60, (uint32)far_function, 0xfff, CODE);
	TRY("a far call", "", "lcall $0x20, $far_function");
	TRY("a far call to a base", "", "lcall $0x60, $0");
	TRY("a far call through memory", "movl $0, far_pointer; movl $0x60, far_pointer + 4", "lcall *far_pointer");
	TRY("a far jump", "", "ljmp $0x20, $1f\n1: movl %cs, %eax; ljmp $8, $2f\n2:");
	TRY("a far return that drops arguments", "movl %esp, %eax; pushl $0; pushl $8; pushl $1f", "lret $4\n1: subl %esp, %eax");
	TRY("a far jump to data", "", "ljmp $16, $0");
	TRY("a far jump to null", "", "ljmp $0, $0");
	TRY("a far call to absent code", "", "lcall $0x40, $0");
	TRY("a far jump beyond the limit", "", "ljmp $0x60, $0x1000");
	TRY("a far return to data", "pushl $16; pushl $0", "lret");
}

int32 main(void)
{
	loads();
	bases();
	far_transfers();
	return 0;
}
