/* bcopy.c - the older form of memmove */
#include "../lib/library.h"

REPLACEABLE void bcopy(const void *from, void *to, int count)
{
	const volatile byte *source = from;
	volatile byte *target = to;

	for (int done = 0; done < count; done++) {
		int i = target < source ? done : count - 1 - done;

		target[i] = source[i];
	}
}
