/* frames.c - the pool of frames. The lowest free one goes first. */
#include <paging.h>

struct frame frametab[NFRAMES];

void frameinit(void)
{
	static char pool[NFRAMES * NBPG] __attribute__((aligned(NBPG)));

	for (int32 i = 0; i < NFRAMES; i++) frametab[i].bytes = pool + i * NBPG;
}

struct frame *getframe(int32 kind)
{
	struct frame *frame = frametab;

	while (frame->kind != FR_FREE)
		if (++frame == frametab + NFRAMES) panic("out of frames");
	frame->kind = kind;
	frame->users = 0;
	return frame;
}

void freeframe(struct frame *frame)
{
	frame->kind = FR_FREE;
}

/* Takes a physical address, or an entry. */
struct frame *frameat(uint32 address)
{
	struct frame *frame = frametab;

	while ((uint32)frame->bytes != BASE(address))
		if (++frame == frametab + NFRAMES) panic("no such frame");
	return frame;
}

int32 countframes(int32 kind)
{
	int32 count = 0;

	for (int32 i = 0; i < NFRAMES; i++) count += frametab[i].kind == kind;
	return count;
}
