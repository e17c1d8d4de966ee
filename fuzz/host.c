#include <xinu.h>

/* The program that the campaigns fill in. It is built once, and each case writes its own code into `bodies`. */

asm(".text; .globl bodies; .type bodies, @function; bodies: .fill 0x8000, 1, 0xc3; .size bodies, 0x8000");
void bodies(void);

/* What each call has returned, for later calls to use. */
uint32 results[2048];
char scratch[8192];
/* Where the next stray write goes, and what it writes. */
uint32 stray[2];

const char texts[][32] = {
	"", "a", "data", "resident", "mapCount", "freeFrames", "../../\033[2J\233\n",
	"%s%s%s%s", "%d %x %c %f %H\n", "%*.*s %*d", "%999999999d%.999999999s", "%",
};

process main(void)
{
	bodies();
	return OK;
}
