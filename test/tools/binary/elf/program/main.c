#include "ring.h"

volatile int sink;
struct ring shared;

/* Always called with one step, so gcc makes a specialised copy. */
static __attribute__((noinline)) int scale(int value, int step)
{
	int total = 0;
	while (value-- > 0)
		total += sink * step;
	return total;
}

static int classify(int value)
{
	switch (value) {
	case 0:
		push(&shared, sink);
		break;
	case 1:
		push(&shared, sink + 4);
		break;
	case 5:
		return scale(sink, 3);
	default:
		complain(value);
		sink = 9;
	}
	return sink ? checksum(&shared, 1) : checksum(&shared, value);
}

int main(void)
{
	int round;
	for (round = 0; round < sink; round++) {
		int kind = classify(round);
		if (kind > 3)
			push(&shared, kind);
		else
			push(&shared, scale(kind, 3));
	}
	stub();
	return checksum(&shared, round);
}
