/* sorting.c - qsort is a merge sort, so equal elements keep their order, as they do on Linux */
#include "internal.h"

typedef int (*compare_t)(const void *, const void *);

static void merge_sort(char *array, char *spare, size_t count, size_t size, compare_t compare)
{
	if (count < 2)
		return;
	char *middle = array + count / 2 * size, *end = array + count * size;
	char *left = array, *right = middle, *out = spare;

	merge_sort(array, spare, count / 2, size, compare);
	merge_sort(middle, spare, count - count / 2, size, compare);
	for (; left < middle; out += size)
		if (right == end || compare(left, right) <= 0)
			memcpy(out, left, size), left += size;
		else
			memcpy(out, right, size), right += size;
	memcpy(array, spare, out - spare);
}

PUBLIC void qsort(void *array, size_t count, size_t size, compare_t compare)
{
	char *spare = malloc(count * size + 1);

	if (!spare)
		__sys_unsupported("qsort with no memory left for a copy of the array");
	merge_sort(array, spare, count, size, compare);
	free(spare);
}

PUBLIC void *bsearch(const void *key, const void *array, size_t count, size_t size, compare_t compare)
{
	for (size_t low = 0, high = count; low < high;) {
		size_t middle = low + (high - low) / 2;
		char *element = (char *)array + middle * size;
		int order = compare(key, element);

		if (order == 0)
			return element;
		if (order < 0)
			high = middle;
		else
			low = middle + 1;
	}
	return NULL;
}
