/* A workload for any allocator: a table of texts that grow, shrink and go, with visits from other processes. */
#include <xinu.h>

#define SLOTS 19
#define ROUNDS 14

static struct text {
	char *bytes;
	uint32 length;
} table[SLOTS];
static int32 bad;

static uint32 random_below(uint32 limit)
{
	static uint32 state = 2463534242u;

	state ^= state << 13;
	state ^= state >> 17;
	state ^= state << 5;
	return state % limit;
}

/* Each slot's text is one letter, repeated. A length of 0 empties the slot. */
static void resize(int32 slot, uint32 length)
{
	struct text old = table[slot];

	table[slot] = (struct text){ length > 0 ? getmem(length) : NULL, length };
	if (length > 0)
		memset(table[slot].bytes, 'a' + slot, length);
	for (uint32 i = 0; i < old.length; i++)
		bad += old.bytes[i] != 'a' + slot;
	if (old.length > 0)
		bad += freemem(old.bytes, old.length) != OK;
}

process visitor(int32 slot)
{
	resize(slot, 33);
	resize(slot, 0);
	return OK;
}

process main(void)
{
	for (int32 round = 0; round < ROUNDS; round++) {
		for (int32 i = 0; i < SLOTS; i++) {
			int32 slot = random_below(SLOTS);

			resize(slot, random_below(i % 3 == 0 ? 240 : 60));
		}
		if (round % 4 == 1)
			resume(create(visitor, 4096, getprio(getpid()) + 1, "visitor", 1, round));
	}
	for (int32 slot = 0; slot < SLOTS; slot++)
		resize(slot, 0);
	return kprintf("bad %d\n", bad);
}
