/* private-heap.h - runs the main that follows in a process from vcreate, with its blocks from vgetmem */
#define HEAP_PAGES 256

process workload(void);

process main(void)
{
	resume(vcreate(workload, 8192, HEAP_PAGES, 30, "workload", 0));
	return OK;
}

#define main workload
#define getmem vgetmem
#define freemem vfreemem
