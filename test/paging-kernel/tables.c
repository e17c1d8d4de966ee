/* tables.c - directories and tables. All map the low 16 MiB to itself. Any other table lasts while it maps a page. */
#include <paging.h>

#define PAGING_AND_WRITE_PROTECT 0x80010000

/* The directory of each process that vcreate did not make. */
uint32 *kerneldir;

void loadcr3(uint32 *directory)
{
	asm volatile("movl %0, %%cr3" : : "r"(directory) : "memory");
}

/* Only the running process has anything in the TLB. */
void flush(pid32 pid, uint32 address)
{
	if (pid == currpid) asm volatile("invlpg (%0)" : : "r"(address) : "memory");
}

void paginit(void)
{
	frameinit();
	kerneldir = (uint32 *)getframe(FR_DIRECTORY)->bytes;
	memset(kerneldir, 0, NBPG);
	for (uint32 i = 0; i < KERNEL_TABLES; i++) {
		uint32 *identity = (uint32 *)getframe(FR_TABLE)->bytes;

		for (uint32 j = 0; j < NENTRIES; j++) identity[j] = (i * NENTRIES + j) * NBPG | PRESENT | WRITABLE;
		kerneldir[i] = (uint32)identity | PRESENT | WRITABLE;
	}
	proctab[NULLPROC].prpdir = kerneldir;
	loadcr3(kerneldir);
	asm volatile("movl %%cr0, %%eax; orl %0, %%eax; movl %%eax, %%cr0" : : "i"(PAGING_AND_WRITE_PROTECT) : "eax", "memory");
}

uint32 *newdirectory(void)
{
	uint32 *directory = (uint32 *)getframe(FR_DIRECTORY)->bytes;

	memset(directory, 0, NBPG);
	for (int32 i = 0; i < KERNEL_TABLES; i++) directory[i] = kerneldir[i];
	return directory;
}

static uint32 *linkof(pid32 pid, uint32 address)
{
	return &proctab[pid].prpdir[DIRECTORY_INDEX(address)];
}

static uint32 *tableat(uint32 *link)
{
	return (uint32 *)BASE(*link);
}

/* Returns NULL unless the page is present. */
uint32 *entryof(pid32 pid, uint32 address)
{
	uint32 *link = linkof(pid, address), *entry;

	if (!(*link & PRESENT)) return NULL;
	entry = &tableat(link)[TABLE_INDEX(address)];
	return *entry & PRESENT ? entry : NULL;
}

/* The TLB holds nothing for an absent page, so there is nothing to flush. */
void mappage(uint32 address, struct frame *frame)
{
	uint32 *link = linkof(currpid, address), *entry;

	if (!(*link & PRESENT)) {
		char *table = getframe(FR_TABLE)->bytes;

		memset(table, 0, NBPG);
		*link = (uint32)table | PRESENT | WRITABLE;
	}
	entry = &tableat(link)[TABLE_INDEX(address)];
	*entry = (uint32)frame->bytes | PRESENT | WRITABLE;
	frameat(*link)->users++;
	frame->users++;
}

/* The page must be present. */
void unmappage(pid32 pid, uint32 address)
{
	uint32 *link = linkof(pid, address), *entry = entryof(pid, address);
	struct frame *table = frameat(*link), *frame = frameat(*entry);

	if (*entry & DIRTY) frame->dirty = 1;
	*entry = 0;
	if (--table->users == 0) {
		*link = 0;
		freeframe(table);
	}
	flush(pid, address);
	frame->users--;
}
