/* unix.h - the virtual memory of Unix and Linux, for "run --unix". Real Xinu has none of this.
 *
 * As everywhere in Xinu, a call that fails returns SYSERR. "run --strace" shows why.
 */
#ifndef XINU_MEM_UNIX_H
#define XINU_MEM_UNIX_H

#include <xinu.h>

/* Regions. Any protection but PROT_NONE allows reading and executing. */
#define PROT_NONE	0
#define PROT_READ	1
#define PROT_WRITE	2
#define PROT_EXEC	4

#define MAP_SHARED	0x01	/* writes are seen by children, or reach the file	*/
#define MAP_PRIVATE	0x02	/* a write takes a copy of the page			*/
#define MAP_FIXED	0x10	/* at that address, in place of whatever is there	*/
#define MAP_ANONYMOUS	0x20	/* zeros, and no file					*/
#define MAP_ANON	MAP_ANONYMOUS
#define MAP_FAILED	((void *)SYSERR)

void	*mmap(void *address, uint32 length, int32 protection, int32 flags, int32 fd, uint32 offset);
syscall	munmap(void *address, uint32 length);
syscall	mprotect(void *address, uint32 length, int32 protection);
syscall	msync(void *address, uint32 length);	/* writes a file's dirty pages, and waits	*/
syscall	mlock(void *address, uint32 length);	/* brings pages in, and keeps them there	*/
syscall	munlock(void *address, uint32 length);

/* Returns the child's pid, and 0 in the child. The stack, the vgetmem heap and private regions are copied.
 * Global variables and getmem blocks are not: all processes share them. Only main, a process from vcreate
 * and their children can fork. */
pid32	fork(void);

/* Blocks until that process has ended. */
pid32	waitpid(pid32 pid);

/* Files on the simulated disk. write also takes 1 and 2, for the console. */
#define O_RDONLY	0
#define O_WRONLY	1
#define O_RDWR		2
#define O_CREAT		0x040
#define O_TRUNC		0x200
#define O_APPEND	0x400

#define SEEK_SET	0
#define SEEK_CUR	1
#define SEEK_END	2

int32	open(const char *name, int32 flags, ...);	/* permissions are ignored */
syscall	close(int32 fd);
int32	read(int32 fd, void *buffer, uint32 count);
int32	write(int32 fd, const void *buffer, uint32 count);
int32	lseek(int32 fd, int32 offset, int32 whence);
syscall	ftruncate(int32 fd, uint32 size);
syscall	fsync(int32 fd);
syscall	sync(void);
syscall	drop_caches(void);	/* frees clean pages of files that no one maps, and empty slabs */

/* The buddy allocator: 2^order frames, from that zone or a lower one. The address is physical. It is also a
 * pointer, unless the frames are in the high zone. */
#define ZONE_DMA	0
#define ZONE_NORMAL	1
#define ZONE_HIGH	2
#define MAX_ORDER	10

void	*alloc_pages(int32 zone, int32 order);
syscall	free_pages(void *block, int32 order);

/* Slab caches, for objects of up to 8192 bytes. */
void	*kmalloc(uint32 nbytes);
syscall	kfree(void *object);
int32	kmem_cache_create(const char *name, uint32 size);
syscall	kmem_cache_destroy(int32 cache);
int32	kmem_cache_shrink(int32 cache);		/* returns how many slabs it gave back */
void	*kmem_cache_alloc(int32 cache);
syscall	kmem_cache_free(int32 cache, void *object);

/* Limits the pages that a process has mapped. 0 takes the limit away. */
syscall	setrss(pid32 pid, int32 pages);

/* Figures by name, as in vmstat("majorFaults"), procstat(pid, "resident") and pagestat(p, "mapCount"). */
int32	vmstat(const char *figure);
int32	procstat(pid32 pid, const char *figure);
int32	pagestat(const void *address, const char *figure);
uint32	microseconds(void);

/* pagestat's "type" and "device". */
#define PAGE_ZERO	0
#define PAGE_SWAP	1
#define PAGE_FILE	2

#define DEV_SWAP	0
#define DEV_FILES	1

#endif
