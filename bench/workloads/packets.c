/* Fills, copies and checksums pool buffers, with the library's string functions. */
#include <xinu.h>

#ifndef SCALE
#define SCALE 1
#endif

#define SIZE 256

process main(void)
{
	bpid32 pool = mkbufpool(SIZE, 8);
	uint32 sum = 0;
	int32 i, j;
	for (i = 0; i < 150000 * SCALE; i++) {
		char *in = getbuf(pool), *out = getbuf(pool);
		memset(in, i, SIZE);
		sprintf(in, "packet %d from host %x", i, i * 7);
		memcpy(out, in, SIZE);
		sum += strnlen(out, SIZE) + (strncmp(in, out, SIZE) == 0);
		for (j = 0; j < SIZE; j += 2) sum = sum * 3 + (byte)out[j];
		freebuf(in);
		freebuf(out);
	}
	kprintf("%u\n", sum);
	return OK;
}
