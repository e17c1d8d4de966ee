/* course.c - what CSC 501 adds to the library */
#include <kernel.h>
#include "../../stubs.h"

unsigned long	ctr1000;
int		numproc;
int		page_replace_policy;
char		*maxaddr;

/* The library comes next, and crosses one page boundary. This moves that to its 64-bit and complex arithmetic. */
asm(".pushsection .text, 1; .balign 4096; .skip 1024; .popsection");

REPLACEABLE int shutdown(void) { return halt(); }

/* They count tenths, hundredths and thousandths of a second. */
REPLACEABLE int sleep10(int ticks) { return sleepms(ticks * 100); }
REPLACEABLE int sleep100(int ticks) { return sleepms(ticks * 10); }
REPLACEABLE int sleep1000(int ticks) { return sleepms(ticks); }
REPLACEABLE int recvtim(int seconds) { return recvtime(seconds * 1000); }

#define QUOTED(...)	#__VA_ARGS__
#define TEXT_OF(...)	QUOTED(__VA_ARGS__)

/* Some graders ask which test to run. The machine has no keyboard, so -DINPUT=7 is the one line that is typed. */
REPLACEABLE int read(int device, char *buffer, int count)
{
#ifdef INPUT
	static char *unread = TEXT_OF(INPUT) "\n";
#else
	static char *unread = "";
#endif
	int length = 0;

	if (*unread == NULLCH)
		panic("the program reads the console, and there is no line to read; give one with -DINPUT=text");
	while (length < count && *unread != NULLCH)
		buffer[length++] = *unread++;
	return length;
}
