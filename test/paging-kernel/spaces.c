/* spaces.c - the calls that make, change and end an address space */
#include <paging.h>

enum { STACK_BYTES = 8192, REGION_BYTES = STORE_PAGES * NBPG };

/* A process's first region is its private store. */
static struct region regions[NPROC][NREGIONS];

struct region *regionof(pid32 pid, uint32 address)
{
	for (struct region *region = regions[pid]; region < regions[pid] + NREGIONS; region++)
		if (region->start != 0 && address - region->start < REGION_BYTES) return region;
	return NULL;
}

/* Where a process has a frame mapped, or 0. */
uint32 addressin(pid32 pid, struct frame *frame)
{
	if (!IS_LIVE(pid)) return 0;
	for (struct region *region = regions[pid]; region < regions[pid] + NREGIONS; region++) {
		uint32 address = region->start + frame->page * NBPG, *entry;

		if (region->start == 0 || region->store != frame->store) continue;
		entry = entryof(pid, address);
		if (entry != NULL && BASE(*entry) == (uint32)frame->bytes) return address;
	}
	return 0;
}

pid32 vcreate(void *function, int32 priority, char *name, uint32 argument)
{
	uint32 flags = disable();
	int32 store = getstore();
	pid32 pid;

	if (store == SYSERR) RETURN(SYSERR);
	pid = create(function, STACK_BYTES, priority, name, 1, argument);
	if (pid == SYSERR) {
		releasestore(store);
		RETURN(SYSERR);
	}
	proctab[pid].prpdir = newdirectory();
	regions[pid][0] = (struct region){ VHEAP, store };
	RETURN(pid);
}

/* Maps a store that other processes may map too. A process has room for one. */
int32 vmap(uint32 start, int32 store)
{
	uint32 flags = disable();

	if (regions[currpid][0].start == 0 || regions[currpid][1].start != 0) RETURN(SYSERR);
	if (start != BASE(start) || start < VHEAP + REGION_BYTES) RETURN(SYSERR);
	holdstore(store);
	regions[currpid][1] = (struct region){ start, store };
	RETURN(OK);
}

/* A page leaves its frame with its last user. Only a shared page is worth saving then. */
static void droppage(pid32 pid, uint32 address, bool8 shared)
{
	uint32 *entry = entryof(pid, address);
	struct frame *frame;

	if (entry == NULL) return;
	frame = frameat(*entry);
	unmappage(pid, address);
	if (frame->users > 0) return;
	if (shared) savepage(frame);
	freeframe(frame);
}

static void dropregion(pid32 pid, struct region *region)
{
	if (region->start == 0) return;
	for (int32 page = 0; page < STORE_PAGES; page++) droppage(pid, region->start + page * NBPG, region != regions[pid]);
	releasestore(region->store);
	region->start = 0;
}

int32 vunmap(uint32 start)
{
	uint32 flags = disable();

	if (start == 0 || regions[currpid][1].start != start) RETURN(SYSERR);
	dropregion(currpid, &regions[currpid][1]);
	RETURN(OK);
}

/* Discards a private page. The next touch gets a fresh one. */
int32 vfree(uint32 address)
{
	uint32 flags = disable();
	struct region *region = regionof(currpid, address);

	if (region != regions[currpid]) RETURN(SYSERR);
	droppage(currpid, BASE(address), 0);
	forgetpage(region->store, (address - region->start) / NBPG);
	RETURN(OK);
}

/* Sends a page to its store now. */
int32 vflush(uint32 address)
{
	uint32 flags = disable();

	if (regionof(currpid, address) == NULL) RETURN(SYSERR);
	droppage(currpid, BASE(address), 1);
	RETURN(OK);
}

/* Has the next write to a present page counted, by making the page read-only until then. */
int32 vwatch(uint32 address)
{
	uint32 flags = disable(), *entry = entryof(currpid, address);

	if (regionof(currpid, address) == NULL || entry == NULL) RETURN(SYSERR);
	*entry &= ~WRITABLE;
	flush(currpid, address);
	RETURN(OK);
}

/* kill calls this, with interrupts off. */
void freespace(pid32 pid)
{
	uint32 *directory = proctab[pid].prpdir;

	if (directory == kerneldir) return;
	for (int32 i = 0; i < NREGIONS; i++) dropregion(pid, &regions[pid][i]);
	if (pid == currpid) loadcr3(kerneldir);
	freeframe(frameat((uint32)directory));
}
