/* machine.S - what C cannot say */
#define MULTIBOOT_MAGIC 0x1badb002
#define CODE_SELECTOR 8
#define DATA_SELECTOR 16
#define POWER_PORT 0xf4
#define ROUTINE(name) .globl name; name:

	.section .multiboot, "ax"
	.long MULTIBOOT_MAGIC, 0, -MULTIBOOT_MAGIC

	.data
gdt:	.quad 0, 0x00cf9a000000ffff, 0x00cf92000000ffff
gdtr:	.word gdtr - gdt - 1
	.long gdt

	.text
ROUTINE(start)
	lgdt gdtr
	ljmp $CODE_SELECTOR, $1f
1:	movl $DATA_SELECTOR, %eax
	movl %eax, %ds
	movl %eax, %es
	movl %eax, %ss
	movl $ramend, %esp
	xorl %ebp, %ebp
	call nulluser

ROUTINE(poweroff)
	movb $0, %al
	outb %al, $POWER_PORT
ROUTINE(halt)
	jmp halt

ROUTINE(disable)
	pushfl
	popl %eax
	cli
	ret

ROUTINE(restore)
	pushl 4(%esp)
	popfl
	ret

ROUTINE(inb)
	movl 4(%esp), %edx
	inb %dx, %al
	ret

ROUTINE(outb)
	movl 4(%esp), %edx
	movl 8(%esp), %eax
	outb %al, %dx
	ret

/* ctxsw(save, load) leaves a `struct context` on the old stack, and takes one from the new. */
ROUTINE(ctxsw)
	pushl %ebp
	movl %esp, %ebp
	pushfl
	pushal
	movl 8(%ebp), %ecx
	movl 12(%ebp), %edx
	movl %esp, (%ecx)
	movl (%edx), %esp
	popal
	popfl
	popl %ebp
	ret

/* An interrupt is acknowledged first, because its handler may switch to another process. */
.macro interrupt entry, handler
ROUTINE(\entry)
	pushal
	movb $0x20, %al
	outb %al, $0x20
	call \handler
	popal
	iret
.endm
	interrupt clkdisp, clkhandler
	interrupt ttydisp, ttyhandler

/* The entries for the 32 exceptions, 8 bytes apart. Each calls trap(vector), which does not return. */
	.balign 8
ROUTINE(exceptions)
	vector = 0
	.rept 32
	.balign 8
	pushl $vector
	call trap
	vector = vector + 1
	.endr

	.section .note.GNU-stack, ""
