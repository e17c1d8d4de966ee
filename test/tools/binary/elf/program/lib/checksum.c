#include "../ring.h"

#define TIMES_8(code) code code code code code code code code

/* Never called. Once discarded and so placed at 0, it is long enough to overlap the real code. */
void unused(struct ring *ring)
{
	TIMES_8(TIMES_8(TIMES_8(sink += 77777;)))
	push(ring, sink);
}

void complain(int value)
{
	sink = -value;
}

int checksum(const struct ring *ring, int rounds)
{
	int sum = 0;
	while (rounds-- > 0) {
		int slot = ring->slots[wrap(rounds)];
		if (slot & 1)
			sum += slot;
		else if (slot > sink)
			complain(slot);
	}
	return sum;
}
