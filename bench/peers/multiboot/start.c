/* start.c - from the multiboot loader, which leaves flat protected mode, to the workload's main */
#include "stub.h"

#define MULTIBOOT_MAGIC 0x1badb002

/* The stacks and the heap are far from the code: QEMU slows down on writes to a page that it has translated. */
#define HEAP_START 0x400000
#define HEAP_BYTES 0x400000

#define MAIN_STACK_BYTES 65536
#define MAIN_PRIORITY 20

/* The magic number, no flags, and a checksum. The loader looks for them in the first 8 KiB of the file. */
const int multiboot[] __attribute__((section(".init"))) = { MULTIBOOT_MAGIC, 0, -MULTIBOOT_MAGIC };

asm(".globl _start\n"
    "_start: movl $0x400000, %esp\n"
    "	call start\n");

process main(void);

void start(void)
{
	meminit((char *)HEAP_START, HEAP_BYTES);
	resume(create(main, MAIN_STACK_BYTES, MAIN_PRIORITY, "main", 0));
	poweroff();
}
