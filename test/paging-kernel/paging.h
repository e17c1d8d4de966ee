/* paging.h - demand paging for the small kernel. Each virtual page is a page of a backing store. */
#include <kernel.h>

enum { NBPG = 4096, NENTRIES = 1024, KERNEL_TABLES = 4 };
enum { PRESENT = 1, WRITABLE = 2, USED = 0x20, DIRTY = 0x40 };
/* Pages, tables and directories come from one pool. At most NRESIDENT of its frames hold pages. */
enum { NFRAMES = 48, NRESIDENT = 8, NSTORES = 10, STORE_PAGES = 12, NREGIONS = 2 };
/* Where a process has its private store. It begins four pages before the end of a table, so that it needs two. */
#define VHEAP 0x013fc000u

#define BASE(address) ((uint32)(address) & ~(NBPG - 1))
#define DIRECTORY_INDEX(address) ((address) >> 22)
#define TABLE_INDEX(address) ((address) / NBPG % NENTRIES)

/* The entries as bit fields, as courses declare them. */
typedef struct { uint32 pd_pres : 1, pd_write : 1, pd_other : 10, pd_base : 20; } pd_t;
typedef struct { uint32 pt_pres : 1, pt_write : 1, pt_mode : 3, pt_acc : 1, pt_dirty : 1, pt_other : 5, pt_base : 20; } pt_t;

/* frames.c */
enum { FR_FREE, FR_DIRECTORY, FR_TABLE, FR_PAGE };
struct frame {
	char *bytes;
	int32 kind;
	/* How many entries map this page, or are present in this table. */
	int32 users;
	/* The rest is for pages. `dirty` remembers a modify bit that is no longer in an entry. */
	int32 store, page;
	pid32 loader;
	uint32 loadtime;
	bool8 dirty;
};
extern struct frame frametab[NFRAMES];
void frameinit(void);
struct frame *getframe(int32 kind);
void freeframe(struct frame *frame);
struct frame *frameat(uint32 address);
int32 countframes(int32 kind);

/* stores.c */
int32 getstore(void);
void holdstore(int32 store);
void releasestore(int32 store);
void readstore(char *to, int32 store, int32 page);
void writestore(char *from, int32 store, int32 page);
void forgetpage(int32 store, int32 page);

/* tables.c */
void flush(pid32 pid, uint32 address);
uint32 *newdirectory(void);
uint32 *entryof(pid32 pid, uint32 address);
void mappage(uint32 address, struct frame *frame);
void unmappage(pid32 pid, uint32 address);

/* spaces.c. A region is a whole store at an address, which is 0 if the row is not in use. */
struct region { uint32 start; int32 store; };
struct region *regionof(pid32 pid, uint32 address);
uint32 addressin(pid32 pid, struct frame *frame);
pid32 vcreate(void *function, int32 priority, char *name, uint32 argument);
int32 vmap(uint32 start, int32 store);
int32 vunmap(uint32 start);
int32 vfree(uint32 address);
int32 vflush(uint32 address);
int32 vwatch(uint32 address);

/* policy.c */
struct frame *victim(void);

/* fault.c */
struct counts { uint32 faults, evictions, writebacks, swapreads, watched; };
extern struct counts counts;
void savepage(struct frame *frame);
void printcounts(void);
