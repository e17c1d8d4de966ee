/* fault.c - the handler of page faults, which runs with interrupts off */
#include <paging.h>

struct counts counts;

asm(".text\n.globl pfdisp\npfdisp: pushal; pushl 32(%esp); call pfhandler; addl $4, %esp; popal; addl $4, %esp; iret");

void savepage(struct frame *frame)
{
	if (!frame->dirty) return;
	writestore(frame->bytes, frame->store, frame->page);
	counts.writebacks++;
}

static void unmapall(struct frame *frame)
{
	for (pid32 pid = 0; pid < NPROC; pid++) {
		uint32 address = addressin(pid, frame);

		if (address != 0) unmappage(pid, address);
	}
}

static void evict(struct frame *frame)
{
	unmapall(frame);
	savepage(frame);
	counts.evictions++;
}

/* Processes that map one store share the frames of its pages. */
static struct frame *findpage(int32 store, int32 page)
{
	for (struct frame *frame = frametab; frame < frametab + NFRAMES; frame++)
		if (frame->kind == FR_PAGE && frame->store == store && frame->page == page) return frame;
	return NULL;
}

static void loadpage(uint32 address, int32 store, int32 page)
{
	bool8 full = countframes(FR_PAGE) == NRESIDENT;
	struct frame *frame = full ? victim() : getframe(FR_PAGE);

	if (full) evict(frame);
	readstore(frame->bytes, store, page);
	frame->store = store;
	frame->page = page;
	frame->loader = currpid;
	frame->loadtime = counts.faults;
	frame->dirty = 0;
	mappage(address, frame);
}

static void bringin(uint32 address, struct region *region)
{
	int32 page = (address - region->start) / NBPG;
	struct frame *shared = findpage(region->store, page);

	if (shared != NULL) mappage(address, shared);
	else loadpage(address, region->store, page);
}

/* The fault has dropped the page from the TLB, so to give it more rights needs no flush. */
static void endwatch(uint32 address)
{
	*entryof(currpid, address) |= WRITABLE;
	counts.watched++;
}

void pfhandler(uint32 error)
{
	struct region *region;
	uint32 address;

	asm volatile("movl %%cr2, %0" : "=r"(address));
	counts.faults++;
	region = regionof(currpid, address);
	if (region == NULL) {
		kprintf("process %d has no address %x\n", currpid, address);
		kill(currpid);
	}
	if (error & PRESENT) endwatch(address);
	else bringin(BASE(address), region);
}

void printcounts(void)
{
	kprintf("faults %u, evictions %u, writebacks %u, ", counts.faults, counts.evictions, counts.writebacks);
	kprintf("swapReads %u, watched %u\n", counts.swapreads, counts.watched);
}
