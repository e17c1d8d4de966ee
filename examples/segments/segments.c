/*
 * A whole kernel that shows segmentation, first alone and then over paging. docs/segments.md explains its output.
 *
 *     offset --(the segment adds its base)--> linear address --(the page table)--> physical address
 */
typedef unsigned char uint8;
typedef unsigned short uint16;
typedef unsigned int uint32;

/* ---- Starting ---- */

/* The three words are the multiboot header. A boot loader looks for it near the top of the file, and jumps to start. */
asm(".pushsection .text				\n"
    "	.align 4				\n"
    "	.long 0x1badb002, 0, -0x1badb002	\n"
    "	.lcomm stack, 8192			\n"
    "	.globl start				\n"
    "start:					\n"
    "	movl $stack + 8192, %esp		\n"	/* C needs a stack. */
    "	call kernel_main			\n"
    "	hlt					\n"
    ".popsection");

/* ---- Printing, on the serial port ---- */

static void out(uint16 port, uint8 byte)
{
	asm volatile("outb %0, %1" : : "a"(byte), "Nd"(port));
}

static void print(const char *text)
{
	while (*text)
		out(0x3f8, *text++);
}

static void print_hex(const char *label, uint32 number, int digits)
{
	print(label);
	print("0x");
	while (digits-- > 0)
		out(0x3f8, "0123456789abcdef"[(number >> 4 * digits) & 0xf]);
}

/* ---- Segments ---- */

/* A row of the global descriptor table (GDT). The base is in three pieces because the format grew over the years. */
struct descriptor {
	uint16 limit, base_low;
	uint8 base_middle, type, flags, base_high;
};

enum { CODE = 1, DATA, A, B, SEGMENTS };	/* The rows. The CPU never uses row 0. */
#define SELECTOR(row) ((row) * 8)		/* What a segment register holds to choose a row. */

/* The kernel's own two segments are flat: they start at 0 and cover all 4 GiB. */
static struct descriptor gdt[SEGMENTS] = {
	[CODE] = { .limit = 0xffff, .type = 0x9a, .flags = 0xcf },
	[DATA] = { .limit = 0xffff, .type = 0x92, .flags = 0xcf },
};

/* Makes a segment of data. The limit is the last offset that may be used. */
static void make_segment(int row, uint32 base, uint16 limit)
{
	gdt[row] = (struct descriptor){
		.limit = limit, .type = 0x92, .flags = 0x40,
		.base_low = base, .base_middle = base >> 16, .base_high = base >> 24,
	};
}

static uint32 base_of(int row)
{
	return gdt[row].base_high << 24 | gdt[row].base_middle << 16 | gdt[row].base_low;
}

/* Reads one byte through a segment. Returns -1 if that faults, since the handlers go on at after_read. */
int read_byte(uint32 selector, uint32 offset);
extern char after_read[];
asm(".pushsection .text			\n"
    "read_byte:				\n"
    "	movw   4(%esp), %fs		\n"	/* Choose the segment. */
    "	movl   8(%esp), %edx		\n"
    "	movl   $-1, %eax		\n"
    "	movzbl %fs:(%edx), %eax		\n"	/* Here the CPU checks the limit, and adds the base. */
    "after_read:			\n"
    "	ret				\n"
    ".popsection");

/* ---- Pages ---- */

enum { PAGE_SIZE = 4096, ENTRIES = 1024, PRESENT = 1, WRITABLE = 2 };

/* One page table covers the first 4 MiB of linear addresses, which is all that this kernel uses. */
static _Alignas(PAGE_SIZE) uint32 directory[ENTRIES], table[ENTRIES];
static int is_paging;

static void map(uint32 linear, uint32 physical)
{
	table[linear / PAGE_SIZE] = physical | PRESENT | WRITABLE;
}

static void unmap(uint32 linear)
{
	table[linear / PAGE_SIZE] = 0;
}

/* Works out what the CPU does with a linear address, so that it can be printed. */
static uint32 physical_of(uint32 linear)
{
	if (!is_paging)
		return linear;
	uint32 frame = table[linear / PAGE_SIZE] / PAGE_SIZE;
	return frame * PAGE_SIZE + linear % PAGE_SIZE;
}

/* CR3 says where the directory is, and the top bit of CR0 turns paging on. */
static void start_paging(void)
{
	uint32 cr0;
	directory[0] = (uint32)table | PRESENT | WRITABLE;
	asm volatile("movl %0, %%cr3" : : "r"(directory) : "memory");
	asm volatile("movl %%cr0, %0" : "=r"(cr0));
	asm volatile("movl %0, %%cr0" : : "r"(cr0 | 0x80000000) : "memory");
	is_paging = 1;
}

/* ---- Faults ---- */

enum { GENERAL_PROTECTION = 13, PAGE_FAULT = 14, VECTORS };

/* A row of the interrupt descriptor table (IDT), which gives the handler for each kind of fault. */
static struct gate {
	uint16 handler_low, selector, type, handler_high;
} idt[VECTORS];

/* What the CPU pushes before it calls a handler. When the handler returns, the CPU goes on at eip. */
struct interrupted {
	uint32 eip, cs, eflags;
};

__attribute__((interrupt)) static void on_segment_fault(struct interrupted *code, uint32 error)
{
	print(" -> segment fault (exception 13)\n");
	code->eip = (uint32)after_read;
}

__attribute__((interrupt)) static void on_page_fault(struct interrupted *code, uint32 error)
{
	uint32 linear;
	asm volatile("movl %%cr2, %0" : "=r"(linear));	/* The CPU leaves the address in CR2. */
	print_hex(" -> linear ", linear, 6);
	print(" -> page fault (exception 14)\n");
	code->eip = (uint32)after_read;
}

static void set_handler(int vector, void *handler)
{
	idt[vector] = (struct gate){ (uint32)handler, SELECTOR(CODE), 0x8e00, (uint32)handler >> 16 };
}

/* Tells the CPU where the two tables are, and puts the flat segments in its segment registers. */
static void load_tables(void)
{
	struct __attribute__((packed)) {
		uint16 limit;
		void *start;
	} segments = { sizeof gdt - 1, gdt }, handlers = { sizeof idt - 1, idt };

	asm volatile("lgdt %0; lidt %1" : : "m"(segments), "m"(handlers) : "memory");
	asm volatile("ljmp %0, $1f; 1:" : : "i"(SELECTOR(CODE)));
	asm volatile("movl %0, %%ds; movl %0, %%es; movl %0, %%ss" : : "r"(SELECTOR(DATA)));
}

/* ---- The experiments ---- */

/* Reads a byte, and prints the way that its address took. */
static void show(int row, uint32 offset)
{
	print_hex(row == A ? "  A: offset " : "  B: offset ", offset, 4);
	int byte = read_byte(SELECTOR(row), offset);
	if (byte < 0)
		return;		/* A handler has finished the line. */

	uint32 linear = base_of(row) + offset;
	print_hex(" -> linear ", linear, 6);
	print_hex(" -> physical ", physical_of(linear), 6);
	print_hex(", which holds ", byte, 2);
	print("\n");
}

void kernel_main(void)
{
	make_segment(A, 0x200000, 0x1fff);	/* 8 KiB */
	make_segment(B, 0x300000, 0x00ff);	/* 256 bytes */
	set_handler(GENERAL_PROTECTION, on_segment_fault);
	set_handler(PAGE_FAULT, on_page_fault);
	load_tables();

	/* C's pointers go through a flat segment, and paging is off, so these are physical addresses. */
	*(uint8 *)0x200010 = 0xaa;
	*(uint8 *)0x300010 = 0xbb;
	*(uint8 *)0x280010 = 0xcc;

	print("1. One offset, two segments\n");
	show(A, 0x10);
	show(B, 0x10);

	print("2. The limit of B is 0x00ff\n");
	show(B, 0xff);
	show(B, 0x100);

	/* Every page stays at its own address, so that the kernel can go on running, except the two pages of A. */
	for (uint32 page = 0; page < ENTRIES; page++)
		map(page * PAGE_SIZE, page * PAGE_SIZE);
	map(0x200000, 0x280000);
	unmap(0x201000);
	start_paging();

	print("3. Paging is on, and the first page of A has another frame\n");
	show(A, 0x10);
	show(B, 0x10);

	print("4. Two kinds of fault\n");
	show(A, 0x1000);	/* It is inside the segment, but its page is absent. */
	show(B, 0x100);		/* Its page is present, but it is outside the segment. */

	out(0xf4, 0);		/* The power switch. */
}
