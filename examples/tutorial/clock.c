/* Chapter 4 of the tutorial: four pages take turns in three frames. Run it with --frames 3. */
#include <xinu.h>

process toucher(void)
{
	char *pages = vgetmem(4 * NBPG);	/* NBPG is 4096, the number of bytes in a page */
	int32 sum = 0;

	pages[0 * NBPG] = 42;		/* writes page 0 */
	sum += pages[1 * NBPG];		/* reads page 1 */
	sum += pages[2 * NBPG];		/* reads page 2, which fills the last frame */
	sum += pages[3 * NBPG];		/* reads page 3, so another page has to go */
	sum += pages[0 * NBPG];		/* reads page 0 again */
	kprintf("the sum is %d, after %d faults\n", sum, get_faults());
	return OK;
}

process main(void)
{
	resume(vcreate(toucher, 4096, 4, 30, "toucher", 0));	/* its heap has 4 pages */
	return OK;
}
