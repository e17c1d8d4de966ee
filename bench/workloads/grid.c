/* Smooths a grid whose rows are separate getmem blocks. */
#include <xinu.h>
#ifdef PRIVATE_HEAP
#include "private-heap.h"
#endif

#ifndef SCALE
#define SCALE 1
#endif

#define N 120

process main(void)
{
	int32 **g = (int32 **)getmem(N * sizeof *g), round, i, j;
	uint32 sum = 0;
	for (i = 0; i < N; i++) {
		g[i] = (int32 *)getmem(N * sizeof **g);
		for (j = 0; j < N; j++) g[i][j] = (i * 131 + j * 71) % 1000;
	}
	for (round = 0; round < 3000 * SCALE; round++)
		for (i = 1; i < N - 1; i++)
			for (j = 1; j < N - 1; j++)
				g[i][j] = (g[i - 1][j] + g[i + 1][j] + g[i][j - 1] + g[i][j + 1] + round) / 4 % 1000;
	for (i = 0; i < N; i++) {
		for (j = 0; j < N; j++) sum = sum * 31 + g[i][j];
		freemem((char *)g[i], N * sizeof **g);
	}
	freemem((char *)g, N * sizeof *g);
	kprintf("%u\n", sum);
	return OK;
}
