/* multiboot.c - runs a workload's main on QEMU's bare PC, in the flat protected mode that its loader leaves */
#include <xinu.h>

#define DEBUG_CONSOLE 0xe9
#define DEBUG_EXIT 0xf4
#define MULTIBOOT_MAGIC 0x1badb002

/* The magic number, no flags, and a checksum. The loader looks for them near the start of the file. */
const int multiboot[] __attribute__((section(".text.multiboot"))) = { MULTIBOOT_MAGIC, 0, -MULTIBOOT_MAGIC };

/* The stack and the heap are far from the code: QEMU slows down on writes to a page that it has translated. */
static char *unused = (char *)0x400000;

asm(".globl _start\n"
    "_start: movl $0x400000, %esp\n"
    "	call start\n");

process main(void);

static void outb(unsigned short port, char byte)
{
	asm volatile("outb %0, %1" : : "a"(byte), "Nd"(port));
}

void start(void)
{
	outb(DEBUG_EXIT, main());
}

char *getmem(unsigned nbytes)
{
	unused += nbytes;
	return unused - nbytes;
}

void freemem(char *block, unsigned nbytes) {}

static void putnumber(unsigned number)
{
	if (number >= 10) putnumber(number / 10);
	outb(DEBUG_CONSOLE, '0' + number % 10);
}

/* Takes every conversion for %u. */
void kprintf(const char *format, ...)
{
	__builtin_va_list args;

	__builtin_va_start(args, format);
	for (; *format; format++) {
		if (*format == '%' && *++format)
			putnumber(__builtin_va_arg(args, unsigned));
		else
			outb(DEBUG_CONSOLE, *format);
	}
	__builtin_va_end(args);
}
