/* Sorts and searches local and global arrays, through small helpers that take pointers to locals. */
#include <xinu.h>

#ifndef SCALE
#define SCALE 1
#endif

#define STUDENTS 500
#define MARKS 12

struct student { int32 id; char grade; int32 total; };
struct range { int32 low, high; };

struct student students[STUDENTS];
int32 histogram[5];

int32 draw(uint32 *seed, int32 bound)
{
	*seed = *seed * 1664525 + 1013904223;
	return (*seed >> 12) % bound;
}

void swap(int32 *a, int32 *b)
{
	int32 held = *a;

	*a = *b;
	*b = held;
}

void insertionsort(int32 values[], int32 count)
{
	int32 i, j;

	for (i = 1; i < count; i++)
		for (j = i; j > 0 && values[j - 1] > values[j]; j--) swap(&values[j - 1], &values[j]);
}

/* A student's total leaves out the best mark and the worst. */
void examine(struct student *student, int32 id, uint32 *seed)
{
	int32 marks[MARKS], i;

	for (i = 0; i < MARKS; i++) marks[i] = draw(seed, 100);
	insertionsort(marks, MARKS);
	student->id = id;
	student->grade = 'E' - marks[MARKS / 2] / 20;
	student->total = 0;
	for (i = 1; i < MARKS - 1; i++) student->total += marks[i];
}

int32 compare(struct student *a, struct student *b)
{
	return a->total != b->total ? a->total - b->total : a->id - b->id;
}

void quicksort(struct student list[], int32 low, int32 high)
{
	struct student pivot, held;
	int32 i = low, j = high;

	if (low >= high) return;
	pivot = list[(low + high) / 2];
	while (i <= j) {
		while (compare(&list[i], &pivot) < 0) i++;
		while (compare(&list[j], &pivot) > 0) j--;
		if (i <= j) {
			held = list[i];
			list[i++] = list[j];
			list[j--] = held;
		}
	}
	quicksort(list, low, j);
	quicksort(list, i, high);
}

void halve(struct range *range, int32 total)
{
	int32 middle = (range->low + range->high) / 2;

	if (students[middle].total < total)
		range->low = middle + 1;
	else
		range->high = middle;
}

/* The number of students below a total. */
int32 rank(int32 total)
{
	struct range range = { 0, STUDENTS };

	while (range.low < range.high) halve(&range, total);
	return range.low;
}

process main(void)
{
	uint32 seed = 11, sum = 0;
	int32 round, i;

	for (round = 0; round < 800 * SCALE; round++) {
		for (i = 0; i < STUDENTS; i++) examine(&students[i], i, &seed);
		quicksort(students, 0, STUDENTS - 1);
		for (i = 0; i < STUDENTS; i++) {
			histogram[students[i].grade - 'A']++;
			sum = sum * 31 + students[i].id + rank(draw(&seed, 1000));
		}
	}
	kprintf("%u, with %d of grade A\n", sum, histogram[0]);
	return OK;
}
