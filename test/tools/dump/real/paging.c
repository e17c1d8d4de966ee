/* Two processes have a page each at HEAP. The second then faults at ABSENT, and the handler never returns. */
#define HEAP 0x1000000
#define ABSENT (HEAP + 4096)
#define FRAME(n) ((uint32 *)(0x400000 + (n) * 4096))
#define ENTRY(frame) ((uint32)(frame) | 3)
enum { SHARED_TABLES = 4, PAGE_FAULT = 14 };

void stub(void);
uint32 errorcode;

/* Pid p has its directory in frame 1024 + 8p + 4, its table in the next, and its page in the one after that. */
static void adopt(pid32 pid)
{
	uint32 *directory = FRAME(8 * pid + 4), *table = directory + 1024, *page = table + 1024;

	for (int32 i = 0; i < SHARED_TABLES; i++) directory[i] = ENTRY(FRAME(i));
	directory[HEAP >> 22] = ENTRY(table);
	table[0] = ENTRY(page);
	page[0] = 0x1110 + pid;
#ifdef HAS_FIELD
	proctab[pid].anyname = directory;
#endif
}

void handler(void)
{
	kprintf("stopped\n");
	poweroff();
}

int32 touch(volatile int32 *address) { return *address + 1; }

process faulter(void)
{
	asm volatile("movl %0, %%cr3; movl %%cr0, %%eax; orl $0x80000000, %%eax; movl %%eax, %%cr0"
		: : "r"(FRAME(8 * currpid + 4)) : "eax", "memory");
	return touch((int32 *)ABSENT) + 1;
}

process main(void)
{
	struct __attribute__((packed)) { uint16 limit, (*gates)[4]; } idtr;
	pid32 child = create(faulter, 8192, 10, "faulter", 0);

	asm volatile("sidt %0" : "=m"(idtr));
	idtr.gates[PAGE_FAULT][0] = (uint32)stub;
	idtr.gates[PAGE_FAULT][3] = (uint32)stub >> 16;
	for (uint32 page = 0; page < SHARED_TABLES * 1024; page++) FRAME(0)[page] = ENTRY(page << 12);
	for (pid32 pid = 0; pid <= child; pid++) adopt(pid);
	resume(child);
	return receive() + 1;
}
