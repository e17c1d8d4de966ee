/* stdlib.h - the heap, numbers, sorting and the end of a process */
#ifndef XINU_POSIX_STDLIB_H
#define XINU_POSIX_STDLIB_H

#include <alloca.h>
#include <sys/types.h>
#include <sys/wait-status.h>

#define EXIT_SUCCESS	0
#define EXIT_FAILURE	1
#define RAND_MAX	2147483647

void	*malloc(size_t size), *calloc(size_t count, size_t size), *realloc(void *block, size_t size);
void	*aligned_alloc(size_t alignment, size_t size), *memalign(size_t alignment, size_t size);
int	posix_memalign(void **block, size_t alignment, size_t size);
void	free(void *block);

void	exit(int status) __attribute__((noreturn));
void	_Exit(int status) __attribute__((noreturn));
void	abort(void) __attribute__((noreturn));
int	atexit(void (*handler)(void));
int	mkstemp(char *pattern);

int	abs(int number), atoi(const char *text);
long	labs(long number), atol(const char *text), strtol(const char *text, char **end, int base);
long long	llabs(long long number), atoll(const char *text), strtoll(const char *text, char **end, int base);
unsigned long	strtoul(const char *text, char **end, int base);
unsigned long long	strtoull(const char *text, char **end, int base);
double	atof(const char *text), strtod(const char *text, char **end);

int	rand(void);
long	random(void);
void	srand(unsigned seed), srandom(unsigned seed);

void	qsort(void *array, size_t count, size_t size, int (*compare)(const void *, const void *));
void	*bsearch(const void *key, const void *array, size_t count, size_t size,
		 int (*compare)(const void *, const void *));

#endif
