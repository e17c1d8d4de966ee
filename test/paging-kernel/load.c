/*
 * load.c - a seeded load. WORKERS processes, AT_ONCE at a time, take STEPS steps each and check all that they read.
 * With PLAIN, they write all their pages first, and never free, watch or share one.
 * The output does not depend on timing or on the policy, unless COUNTS adds the kernel's counts to it.
 */
#include <paging.h>

enum { WORKER_PRIORITY = 10, SLOTS = 8, SHARED_PAGES = 3, BURST = 6 };

/* What a word should hold. 0 stands for a word that has not been written. */
typedef uint32 model[SLOTS];

struct worker { uint32 random, checksum, page, window; model pages[STORE_PAGES]; };

static model sharedpages[SHARED_PAGES];
static int32 sharedstore;
static sid32 lock, done[AT_ONCE];
static uint32 checksums[WORKERS];

static uint32 below(struct worker *self, uint32 limit)
{
	self->random = self->random * 1664525 + 1013904223;
	return (self->random >> 8) % limit;
}

/* The slots are spread over the page, from its first word to its last. */
static volatile uint32 *wordat(uint32 start, uint32 page, uint32 slot)
{
	return (uint32 *)(start + page * NBPG) + slot * (NBPG / 4 - 1) / (SLOTS - 1);
}

static uint32 check(volatile uint32 *word, uint32 expected)
{
	uint32 found = *word;

	if (found == expected || (expected == 0 && !ZEROED)) return expected;
	disable();
	kprintf("WRONG: process %d has %x at %x, and not %x\n", currpid, found, word, expected);
	poweroff();
	return found;
}

static void readslot(struct worker *self, uint32 page, uint32 slot)
{
	self->checksum = self->checksum * 31 + check(wordat(VHEAP, page, slot), self->pages[page][slot]);
}

static void writeslot(struct worker *self, uint32 page, uint32 slot)
{
	self->pages[page][slot] = 1 + below(self, 0xffffff);
	*wordat(VHEAP, page, slot) = self->pages[page][slot];
}

/* Adds to a shared word. Two of the places for the store overlap, so an address comes back as another page. */
static void share(struct worker *self)
{
	static const uint32 windows[] = { 0x01410000, 0x01411000, 0x40000000 };
	uint32 page = below(self, SHARED_PAGES), slot = below(self, SLOTS), *expected = &sharedpages[page][slot];
	volatile uint32 *word;

	if (self->window == 0 || below(self, 6) == 0) {
		vunmap(self->window);
		self->window = windows[below(self, 3)];
		vmap(self->window, sharedstore);
	}
	word = wordat(self->window, page, slot);
	wait(lock);
	*expected = check(word, *expected) + 1 + below(self, 1000);
	*word = *expected;
	signal(lock);
}

static void step(struct worker *self)
{
	uint32 choice = below(self, PLAIN ? 14 : 20);

	if (below(self, 3) == 0) self->page = below(self, STORE_PAGES);
	if (choice < 8) {
		for (int32 i = 0; i < BURST; i++) readslot(self, self->page, below(self, SLOTS));
	} else if (choice < 14) {
		writeslot(self, self->page, below(self, SLOTS));
	} else if (choice < 17) {
		share(self);
	} else if (choice == 17) {
		vfree(VHEAP + self->page * NBPG);
		memset(self->pages[self->page], 0, sizeof(model));
	} else if (choice == 18) {
		vwatch(VHEAP + self->page * NBPG);
	} else {
		sleepms(below(self, 2));
	}
}

process worker(uint32 number)
{
	struct worker self;

	memset(&self, 0, sizeof self);
	self.random = SEED * 1000 + number;
	for (uint32 i = 0; PLAIN && i < STORE_PAGES * SLOTS; i++) writeslot(&self, i / SLOTS, i % SLOTS);
	for (uint32 i = 0; i < STEPS; i++) step(&self);
	for (uint32 i = 0; i < STORE_PAGES * SLOTS; i++) readslot(&self, i / SLOTS, i % SLOTS);
	checksums[number] = self.checksum;
	signal(done[number % AT_ONCE]);
	return OK;
}

/* main outranks the workers, so it can kill one that has just signalled. It leaves the even ones to end by themselves. */
static void runworkers(void)
{
	pid32 pids[WORKERS];

	for (int32 next = 0; next < WORKERS + AT_ONCE; next++) {
		int32 finished = next - AT_ONCE;

		if (finished >= 0) {
			wait(done[finished % AT_ONCE]);
			if (finished % 2 == 1) kill(pids[finished]);
			kprintf("worker %d: %x\n", finished, checksums[finished]);
		}
		if (next >= WORKERS) continue;
		pids[next] = vcreate(worker, WORKER_PRIORITY, "worker", next);
		if (resume(pids[next]) == SYSERR) panic("cannot start a worker");
	}
	while (prcount > 2) sleepms(1);
}

process main(void)
{
	int32 freebefore = countframes(FR_FREE);
	uint32 sum = 0;

	sharedstore = getstore();
	lock = semcreate(1);
	for (int32 i = 0; i < AT_ONCE; i++) done[i] = semcreate(0);
	runworkers();
	for (int32 i = 0; i < SHARED_PAGES * SLOTS; i++) sum = sum * 31 + sharedpages[i / SLOTS][i % SLOTS];
	kprintf("shared: %x\n", sum);
	if (COUNTS) printcounts();
	kprintf("frames lost: %d\n", freebefore - countframes(FR_FREE));
	return OK;
}
