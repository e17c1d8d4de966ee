/* string.c - the string library, a byte at a time */
#include <xinu.h>

void *memcpy(void *to, const void *from, int count)
{
	for (int i = 0; i < count; i++) ((char *)to)[i] = ((const char *)from)[i];
	return to;
}

void *memset(void *block, int value, int count)
{
	for (int i = 0; i < count; i++) ((char *)block)[i] = value;
	return block;
}

int strlen(const char *string)
{
	int length = 0;

	while (string[length] != '\0') length++;
	return length;
}

int strnlen(const char *string, uint32 limit)
{
	uint32 length = 0;

	while (length < limit && string[length] != '\0') length++;
	return length;
}

char *strncpy(char *to, const char *from, int count)
{
	int i;

	for (i = 0; i < count && from[i] != '\0'; i++) to[i] = from[i];
	for (; i < count; i++) to[i] = '\0';
	return to;
}

char *strncat(char *to, const char *from, int count)
{
	char *end = to;

	while (*end != '\0') end++;
	while (count-- > 0 && *from != '\0') *end++ = *from++;
	*end = '\0';
	return to;
}

int strncmp(const char *left, const char *right, int count)
{
	for (; count > 0; count--, left++, right++)
		if (*left != *right || *left == '\0') return *left - *right;
	return 0;
}

char *strchr(const char *string, int c)
{
	for (; *string != (char)c; string++)
		if (*string == '\0') return NULL;
	return (char *)string;
}

char *strstr(const char *string, const char *part)
{
	for (; *string != '\0'; string++) {
		int i = 0;

		while (part[i] != '\0' && string[i] == part[i]) i++;
		if (part[i] == '\0') return (char *)string;
	}
	return NULL;
}
