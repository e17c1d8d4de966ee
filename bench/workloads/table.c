/* A chained hash table whose entries are small getmem blocks. */
#include <xinu.h>
#ifdef PRIVATE_HEAP
#include "private-heap.h"
#endif

#ifndef SCALE
#define SCALE 1
#endif

#define BUCKETS 512
struct entry { struct entry *next; uint32 key, hits; };

process main(void)
{
	struct entry **table = (struct entry **)getmem(BUCKETS * sizeof *table), *e;
	uint32 x = 3, sum = 0, key;
	int32 i;
	memset(table, 0, BUCKETS * sizeof *table);
	for (i = 0; i < 8000000 * SCALE; i++) {
		key = ((x = x * 1664525 + 1013904223) >> 10) % 6000;
		for (e = table[key % BUCKETS]; e != NULL && e->key != key; e = e->next)
			;
		if (e == NULL) {
			e = (struct entry *)getmem(sizeof *e);
			e->key = key;
			e->hits = 0;
			e->next = table[key % BUCKETS];
			table[key % BUCKETS] = e;
		}
		sum += ++e->hits;
	}
	for (i = 0; i < BUCKETS; i++)
		while ((e = table[i]) != NULL) {
			table[i] = e->next;
			freemem((char *)e, sizeof *e);
		}
	freemem((char *)table, BUCKETS * sizeof *table);
	kprintf("%u\n", sum);
	return OK;
}
