/* malloc.c - the heap. Small chunks are cut from the break, and each size has a free list. A large one is a region.
 *
 * The checker follows only the pointers that __sys_malloc and its kin return. The library's own pointers, and the one
 * that __sys_free returns, belong to no block, which is why they may reach a header.
 */
#include "internal.h"

#define ALIGNMENT	16
#define LARGE		(128 * 1024)
#define GROWTH		(132 * 1024)
#define IN_USE		0xA110CA7Eu

/* It lies just before a block. */
struct header {
	char		*chunk;
	size_t		chunk_size;
	size_t		size;
	unsigned	state;
};

/* By size, in units of ALIGNMENT. A free chunk starts with the address of the next. */
static char *free_chunks[LARGE / ALIGNMENT + 1];
/* The part of the heap that has never been used. */
static char *fresh_start, *fresh_end;

HELPER struct header *header_of(void *block)	{ return (struct header *)block - 1; }
HELPER size_t room_of(char *block)		{ return header_of(block)->chunk + header_of(block)->chunk_size - block; }

/* Above 512 bytes there are eight sizes to each doubling, so that a freed chunk is likely to fit again. */
static size_t chunk_size_for(size_t bytes)
{
	size_t unit = ALIGNMENT;

	while (unit < PAGE * 2 && bytes > unit * (unit == ALIGNMENT ? 32 : 16))
		unit *= 2;
	return ROUND_UP(bytes, unit);
}

static char *cut_fresh_chunk(size_t size)
{
	if ((size_t)(fresh_end - fresh_start) < size) {
		char *more = move_break(GROWTH);

		if (more == (char *)-1)
			return NULL;
		/* The program may have moved the break too. */
		if (more != fresh_end)
			fresh_start = (char *)ROUND_UP((uintptr_t)more, ALIGNMENT);
		fresh_end = more + GROWTH;
	}
	fresh_start += size;
	return fresh_start - size;
}

static char *map_chunk(size_t size)
{
	char *chunk = __sys_mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (chunk != MAP_FAILED)
		return chunk;
	__sys_limited("malloc has failed: the block does not fit in the address space (--address-limit)");
	return NULL;
}

/* Returns a block that observers have not been told of, or NULL. */
static char *take_block(size_t size, size_t alignment)
{
	if (size > PTRDIFF_MAX || alignment > PTRDIFF_MAX / 2)
		return fail(ENOMEM), NULL;
	size_t chunk_size = chunk_size_for((size ? size : 1) + alignment);
	char *chunk;

	if (chunk_size > LARGE)
		chunk = map_chunk(chunk_size);
	else if ((chunk = free_chunks[chunk_size / ALIGNMENT]))
		free_chunks[chunk_size / ALIGNMENT] = *(char **)chunk;
	else
		chunk = cut_fresh_chunk(chunk_size);
	if (!chunk)
		return fail(ENOMEM), NULL;
	char *block = chunk + sizeof(struct header);

	block += -(uintptr_t)block & (alignment - 1);
	*header_of(block) = (struct header){ chunk, chunk_size, size, IN_USE };
	return block;
}

static void release_block(char *block)
{
	char *chunk = header_of(block)->chunk;
	size_t size = header_of(block)->chunk_size;

	header_of(block)->state = 0;
	if (size > LARGE) {
		__sys_munmap(chunk, size);
		return;
	}
	*(char **)chunk = free_chunks[size / ALIGNMENT];
	free_chunks[size / ALIGNMENT] = chunk;
}

/* Tells observers that the program has given a block up. As on Linux, a bad pointer aborts the process. */
static char *take_back(void *pointer)
{
	char *block = __sys_free(pointer);

	if ((uintptr_t)block % ALIGNMENT != 0 || header_of(block)->state != IN_USE) {
		fputs("free(): invalid pointer, double free or damaged heap\n", stderr);
		abort();
	}
	return block;
}

HELPER void *allocate(size_t size, size_t alignment)
{
	char *block = take_block(size, alignment < ALIGNMENT ? ALIGNMENT : alignment);

	return block ? __sys_malloc(block, size, room_of(block), 0) : NULL;
}

PUBLIC void *malloc(size_t size)
{
	return allocate(size, ALIGNMENT);
}

PUBLIC void free(void *block)
{
	if (block)
		release_block(take_back(block));
}

PUBLIC void *calloc(size_t count, size_t each)
{
	size_t size = count * each;
	char *block = take_block(each != 0 && count > SIZE_MAX / each ? SIZE_MAX : size, ALIGNMENT);

	if (!block)
		return NULL;
	/* A new region is zeros already, and touching it would cost a frame for each page. */
	if (header_of(block)->chunk_size <= LARGE)
		memset(block, 0, size);
	return __sys_calloc(block, size, room_of(block), size);
}

PUBLIC void *realloc(void *pointer, size_t size)
{
	if (pointer && size == 0)
		return free(pointer), NULL;
	if (!pointer)
		return allocate(size, ALIGNMENT);
	/* The new block comes first, since a failure must leave the old one as it was. */
	char *block = take_block(size, ALIGNMENT);

	if (!block)
		return NULL;
	char *old = take_back(pointer);
	size_t kept = size < header_of(old)->size ? size : header_of(old)->size;

	if (size <= room_of(old)) {
		release_block(block);
		block = old;
		header_of(block)->size = size;
	} else {
		memcpy(block, old, kept);
		release_block(old);
	}
	return __sys_realloc(block, size, room_of(block), kept);
}

PUBLIC void *aligned_alloc(size_t alignment, size_t size)
{
	return alignment & (alignment - 1) ? (fail(EINVAL), NULL) : allocate(size, alignment);
}

PUBLIC void *memalign(size_t alignment, size_t size)
{
	return aligned_alloc(alignment, size);
}

PUBLIC int posix_memalign(void **result, size_t alignment, size_t size)
{
	if (alignment < sizeof(void *) || (alignment & (alignment - 1)))
		return EINVAL;
	void *block = allocate(size, alignment);

	if (block)
		*result = block;
	return block ? 0 : ENOMEM;
}
