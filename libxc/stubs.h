/* stubs.h - the system calls that a course, or --unix, adds
 *
 * xinu-mem defines XINU_COURSE_CALLS from the kernel's table, as STUB(name, number) for each.
 */
#define STUB(name, number) asm(			\
	".pushsection .text\n"			\
	".weak " #name "\n"			\
	".type " #name ", @function\n"		\
	#name ":\n"				\
	"	movl $" #number ", %eax\n"	\
	"	int $0x80\n"			\
	"	ret\n"				\
	".size " #name ", . - " #name "\n"	\
	".popsection\n");

XINU_COURSE_CALLS

/* A program's own function of the same name takes the place of one marked so. */
#define REPLACEABLE __attribute__((weak))

#define CONTROL_REGISTER(name)							\
	REPLACEABLE unsigned long read_##name(void)				\
	{									\
		unsigned long value;						\
		asm volatile("movl %%" #name ", %0" : "=r"(value));		\
		return value;							\
	}									\
	REPLACEABLE void write_##name(unsigned long value)			\
	{									\
		asm volatile("movl %0, %%" #name : : "r"(value) : "memory");	\
	}

CONTROL_REGISTER(cr0)
CONTROL_REGISTER(cr2)
CONTROL_REGISTER(cr3)
CONTROL_REGISTER(cr4)
