/* policy.c - the global clock. A page's use and modify bits go from (1,1) to (1,0) to (0,0), and then it is taken. */
#include <paging.h>

/* Moves each entry for the page on by a step. Returns whether all were at (0,0) already. */
static bool8 sweep(struct frame *frame)
{
	bool8 idle = 1;

	for (pid32 pid = 0; pid < NPROC; pid++) {
		uint32 address = addressin(pid, frame), *entry;

		if (address == 0) continue;
		entry = entryof(pid, address);
		if (*entry & (USED | DIRTY)) idle = 0;
		if (*entry & DIRTY) {
			frame->dirty = 1;
			*entry &= ~DIRTY;
			flush(pid, address);
		} else if (*entry & USED) {
			*entry &= ~USED;
			flush(pid, address);
		}
	}
	return idle;
}

/* Some frame must hold a page. */
struct frame *victim(void)
{
	static int32 hand;

	do hand = (hand + 1) % NFRAMES;
	while (frametab[hand].kind != FR_PAGE || !sweep(&frametab[hand]));
	return &frametab[hand];
}
