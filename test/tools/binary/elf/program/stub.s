# Routines as assembly often has them: the first two with no type and no size.
	.text
	.globl	_start, stub
_start:
	call	main
	call	sized
	hlt
stub:
	int	$0x80
	ret
	.type	sized, @function
sized:
	nop
inner_label:
	ret
	.size	sized, . - sized
	.section .note.GNU-stack, "", @progbits
