/* Inline functions in a header, so that one function's code comes from two files. */
struct ring {
	int slots[8];
	unsigned head;
};

extern volatile int sink;
void stub(void);
int checksum(const struct ring *ring, int rounds);
void complain(int value) __attribute__((cold));

static inline __attribute__((always_inline)) unsigned wrap(unsigned index)
{
	sink = index;
	return index % 8;
}

static inline __attribute__((always_inline)) void push(struct ring *ring, int value)
{
	ring->slots[wrap(ring->head++)] = value;
	if (value < 0)
		complain(value);
}
