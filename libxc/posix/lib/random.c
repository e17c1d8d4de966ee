/* random.c - the sequence that Linux gives: each word is the sum of those 3 and 31 before it */
#include "internal.h"

#define LONG_LAG	31
#define SHORT_LAG	3

static uint32_t lagged[LONG_LAG];
/* Where the word 31 back lies, or -1 before the first seed. */
static int oldest = -1;

static uint32_t next_word(void)
{
	uint32_t word = lagged[oldest] += lagged[(oldest + LONG_LAG - SHORT_LAG) % LONG_LAG];

	oldest = (oldest + 1) % LONG_LAG;
	return word;
}

static void sow(unsigned seed)
{
	long long word = seed ? (int32_t)seed : 1;

	for (int i = 0; i < LONG_LAG; i++) {
		lagged[i] = word;
		word = (word * 16807 % RAND_MAX + RAND_MAX) % RAND_MAX;
	}
	oldest = SHORT_LAG;
	for (int i = 0; i < 10 * LONG_LAG; i++)
		next_word();
}

static int draw(void)
{
	if (oldest < 0)
		sow(1);
	return next_word() >> 1;
}

PUBLIC void srand(unsigned seed)	{ sow(seed); }
PUBLIC void srandom(unsigned seed)	{ sow(seed); }
PUBLIC int rand(void)			{ return draw(); }
PUBLIC long random(void)		{ return draw(); }
