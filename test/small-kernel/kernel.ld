/* The variables have pages of their own, because QEMU slows down on writes to a page that holds code. */
ENTRY(start)
SECTIONS {
	. = 0x100000;
	.text : { text = .; *(.multiboot) *(.text .text.*) }
	.rodata : { *(.rodata .rodata.*) etext = .; }
	. = ALIGN(4096);
	.data : { data = .; *(.data .data.*) edata = .; }
	.bss : { bss = .; *(.bss .bss.* COMMON) ebss = .; }
	end = ALIGN(8);
	ramend = 16M;
	/DISCARD/ : { *(.eh_frame .note.*) }
}
