/* Builds, splits and searches lines of text in local buffers, with the library's string functions. */
#include <xinu.h>

#ifndef SCALE
#define SCALE 1
#endif

#define LINE 160
#define WORD 16
#define WORDS 10
#define VOCABULARY 12

char *vocabulary[VOCABULARY] = {
	"page", "frame", "level", "semaphore", "stack", "heap",
	"refer", "buffer", "pool", "process", "a", "interrupt",
};

void compose(char *line, int32 number, uint32 *seed)
{
	int32 i;

	sprintf(line, "%d:", number);
	for (i = 0; i < WORDS; i++) {
		*seed = *seed * 1664525 + 1013904223;
		strncat(line, " ", 2);
		strncat(line, vocabulary[(*seed >> 16) % VOCABULARY], WORD);
	}
}

/* Returns the number of words. */
int32 split(char *text, char words[][WORD])
{
	int32 count = 0, length;
	char *space;

	do {
		space = strchr(text, ' ');
		length = space != NULL ? space - text : strlen(text);
		strncpy(words[count], text, length);
		words[count++][length] = '\0';
		text += length + 1;
	} while (space != NULL);
	return count;
}

int32 ispalindrome(char *word)
{
	char reversed[WORD], *to = reversed, *from = word + strlen(word);

	while (from > word) *to++ = *--from;
	*to = '\0';
	return strncmp(word, reversed, WORD) == 0;
}

uint32 hash(char *text)
{
	uint32 value = 5381;

	while (*text != '\0') value = value * 33 + *text++;
	return value;
}

process main(void)
{
	char line[LINE], summary[LINE], words[WORDS][WORD], *first;
	uint32 seed = 5, sum = 0;
	int32 number, count, i, palindromes = 0, matches = 0;

	for (number = 0; number < 100000 * SCALE; number++) {
		compose(line, number, &seed);
		if (strstr(line, "buffer pool") != NULL) matches++;
		count = split(strchr(line, ' ') + 1, words);
		first = words[0];
		for (i = 0; i < count; i++) {
			palindromes += ispalindrome(words[i]);
			if (strncmp(words[i], first, WORD) < 0) first = words[i];
		}
		sprintf(summary, "%s is the first of %d words", first, count);
		sum = sum * 31 + hash(summary);
	}
	kprintf("%u, %d palindromes, %d matches\n", sum, palindromes, matches);
	return OK;
}
