/* stores.c - backing stores in RAM. A store lasts while anyone holds it. */
#include <paging.h>

static struct { int32 holders; bool8 written[STORE_PAGES]; } storetab[NSTORES];
static char slots[NSTORES][STORE_PAGES][NBPG];

static void copypage(char *to, char *from)
{
	for (int32 i = 0; i < NBPG / 4; i++) ((uint32 *)to)[i] = ((uint32 *)from)[i];
}

/* The caller holds the new store. */
int32 getstore(void)
{
	uint32 flags = disable();
	int32 store = 0;

	while (storetab[store].holders > 0)
		if (++store == NSTORES) RETURN(SYSERR);
	for (int32 page = 0; page < STORE_PAGES; page++) forgetpage(store, page);
	holdstore(store);
	RETURN(store);
}

void holdstore(int32 store)
{
	storetab[store].holders++;
}

void releasestore(int32 store)
{
	storetab[store].holders--;
}

/* A page that was never written reads as zeros. */
void readstore(char *to, int32 store, int32 page)
{
	if (!storetab[store].written[page]) {
		memset(to, 0, NBPG);
		return;
	}
	copypage(to, slots[store][page]);
	counts.swapreads++;
}

void writestore(char *from, int32 store, int32 page)
{
	copypage(slots[store][page], from);
	storetab[store].written[page] = 1;
}

void forgetpage(int32 store, int32 page)
{
	storetab[store].written[page] = 0;
}
