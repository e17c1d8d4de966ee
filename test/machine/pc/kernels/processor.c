/* What the loader says, cpuid, rdtsc, strings through ports, and write protection. */
#include "pc.h"

uint32 directory[1024] __attribute__((aligned(4096))), table[1024] __attribute__((aligned(4096)));
char greeting[] = "sent by outs\n";
byte taken[4];

static void loader(void)
{
	uint32 *info = loader_info;
	kprintf("magic %x, flags %x, %u KiB low, %u MiB high\n", loader_magic, info[0] & 0x45, info[1], (info[2] + 512) / 1024);
	/* QEMU's firmware keeps a little at the top of RAM, so a length is rounded. */
	for (uint32 *row = (uint32 *)info[12]; (uint32)row < info[12] + info[11]; row += row[0] / 4 + 1)
		if (row[5] == 1) kprintf("RAM at %x, about %u MiB\n", row[1], (row[3] + 0x80000) >> 20);
}

static void identity(void)
{
	TRY("the ID flag can change", "pushfl; xorl $0x200000, (%esp); popfl", "pushfl; popl %eax; andl $0x200000, %eax");
	TRY("the maker", "", "cpuid; movl %ebx, %eax; xorl %ecx, %eax; addl %edx, %eax");
	TRY("the family", "incl %eax", "cpuid; andl $0xf00, %eax");
	TRY("an x87, rdtsc and cmpxchg8b", "incl %eax", "cpuid; movl %edx, %eax; andl $0x111, %eax");
	TRY("time passes", "rdtsc; movl %eax, %ebx; movl %edx, %esi; movl $500, %ecx",
	    "1: loop 1b; rdtsc; subl %eax, %ebx; sbbl %edx, %esi; setc %al; movzbl %al, %eax");
}

static void ports(void)
{
	out(0x1234, 0);
	kprintf("no device: %x %x %x\n", in(0x1234), in16(0x1234), in32(0x1234));
	asm volatile("pushal; movl $greeting, %esi; movl $13, %ecx; movl $0x3f8, %edx; rep outsb; popal");
	out(0x3ff, 0x5a);
	TRY("ins", "movl $taken, %edi; movl $3, %ecx; movl $0x3ff, %edx", "rep insb; movl taken, %eax");
	TRY("ins backwards", "movl $taken + 2, %edi; movl $0x1234, %edx; std", "insw; movl taken, %eax; addl %edi, %eax; subl $taken, %eax");
	TRY("in keeps the rest of EAX", "movl $0x12345678, %eax; movl $0x3ff, %edx", "inb %dx, %al");
	TRY("a loop of out and in", "movl $200, %ecx; movl $0x3ff, %edx; xorl %ebx, %ebx",
	    "1: movb %cl, %al; outb %al, %dx; movb $0, %al; inb %dx, %al; addl %eax, %ebx; loop 1b; movl %ebx, %eax");
}

#define SET_CR0(bits) "movl $" #bits ", %ecx; movl %ecx, %cr0\n"

static void paging(void)
{
	for (uint32 i = 0; i < 1024; i++) table[i] = i * 4096 | 3;
	table[0x300] &= ~2;
	table[0x301] = 0;
	directory[0] = (uint32)table | 3;
	asm volatile("movl %0, %%cr3" : : "r"(directory) : "memory");
	TRY("a read-only page without WP", SET_CR0(0x80000011), "movl $7, 0x300000; movl 0x300000, %eax");
	TRY("with WP", SET_CR0(0x80010011), "movl $8, 0x300004");
	TRY("CR2", "", "movl %cr2, %eax");
	TRY("a loop that writes up to it", "movl $0x2ff800, %ebx", "1: movl %eax, (%ebx); addl $4, %ebx; jmp 1b");
	TRY("WP set between two writes", SET_CR0(0x80000011) "movl %eax, 0x300000\n" SET_CR0(0x80010011), "movl %eax, 0x300000");
	TRY("a read across into an absent page", "", "movl 0x300ffe, %eax");
	TRY("CR2", "", "movl %cr2, %eax");
	TRY("a jump to it", "movl $0x301000, %ebx; movl %ebx, attempt_start", "jmp *%ebx");
	idt[2 * 14 + 1] &= ~IS_PRESENT;
	TRY("a page fault with its gate absent", "", "movl 0x301000, %eax");
}

int32 main(void)
{
	loader();
	identity();
	ports();
	paging();
	return 0;
}
