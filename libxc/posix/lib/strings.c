/* strings.c - bytes and strings. Nothing here looks past a NUL or a count, so the checker blames only the program. */
#include "internal.h"

typedef unsigned char byte_t;

HELPER void copy_upward(void *to, const void *from, size_t count)
{
	size_t i = 0;

	if (((uintptr_t)to | (uintptr_t)from) % sizeof(int) == 0)
		for (; count - i >= sizeof(int); i += sizeof(int))
			*(volatile int *)((char *)to + i) = *(const int *)((const char *)from + i);
	for (; i < count; i++)
		((volatile char *)to)[i] = ((const char *)from)[i];
}

HELPER size_t length_within(const char *text, size_t most)
{
	size_t length = 0;

	while (length < most && text[length])
		length++;
	return length;
}

/* Copies at most so many characters, adds a NUL, and returns the address of that. */
HELPER char *copy_text(char *to, const char *from, size_t most)
{
	for (; most > 0 && *from; most--)
		*to++ = *from++;
	*to = '\0';
	return to;
}

HELPER int compare_text(const char *left, const char *right, size_t most, bool ignores_case)
{
	for (size_t i = 0; i < most; i++) {
		int one = (byte_t)left[i], other = (byte_t)right[i];

		if (ignores_case)
			one = tolower(one), other = tolower(other);
		if (one != other || one == '\0')
			return one - other;
	}
	return 0;
}

HELPER size_t span_of(const char *text, const char *set, bool inside)
{
	size_t length = 0;

	while (text[length] && (strchr(set, text[length]) != NULL) == inside)
		length++;
	return length;
}

PUBLIC void *memcpy(void *to, const void *from, size_t count)
{
	copy_upward(to, from, count);
	return to;
}

PUBLIC void *memmove(void *to, const void *from, size_t count)
{
	if ((uintptr_t)to - (uintptr_t)from >= count)
		copy_upward(to, from, count);
	else
		while (count-- > 0)
			((volatile char *)to)[count] = ((const char *)from)[count];
	return to;
}

PUBLIC void *memset(void *block, int value, size_t count)
{
	size_t i = 0;

	if ((uintptr_t)block % sizeof(int) == 0)
		for (; count - i >= sizeof(int); i += sizeof(int))
			*(volatile unsigned *)((char *)block + i) = (byte_t)value * 0x01010101u;
	for (; i < count; i++)
		((volatile char *)block)[i] = value;
	return block;
}

PUBLIC int memcmp(const void *left, const void *right, size_t count)
{
	for (const byte_t *one = left, *other = right; count > 0; count--, one++, other++)
		if (*one != *other)
			return *one - *other;
	return 0;
}

PUBLIC void *memchr(const void *block, int value, size_t count)
{
	for (const byte_t *at = block; count > 0; count--, at++)
		if (*at == (byte_t)value)
			return (void *)at;
	return NULL;
}

PUBLIC void bcopy(const void *from, void *to, size_t count)	{ memmove(to, from, count); }
PUBLIC void bzero(void *block, size_t count)		{ memset(block, 0, count); }
PUBLIC size_t strlen(const char *text)			{ return length_within(text, SIZE_MAX); }
PUBLIC size_t strnlen(const char *text, size_t most)	{ return length_within(text, most); }
PUBLIC char *stpcpy(char *to, const char *from)		{ return copy_text(to, from, SIZE_MAX); }
PUBLIC char *strcpy(char *to, const char *from)		{ return copy_text(to, from, SIZE_MAX), to; }
PUBLIC char *strcat(char *to, const char *from)		{ return strncat(to, from, SIZE_MAX); }
PUBLIC char *strdup(const char *text)			{ return strndup(text, SIZE_MAX); }
PUBLIC size_t strspn(const char *text, const char *set)		{ return span_of(text, set, true); }
PUBLIC size_t strcspn(const char *text, const char *set)	{ return span_of(text, set, false); }

PUBLIC int strcmp(const char *left, const char *right)			{ return compare_text(left, right, SIZE_MAX, false); }
PUBLIC int strncmp(const char *left, const char *right, size_t most)	{ return compare_text(left, right, most, false); }
PUBLIC int strcasecmp(const char *left, const char *right)		{ return compare_text(left, right, SIZE_MAX, true); }
PUBLIC int strncasecmp(const char *left, const char *right, size_t most) { return compare_text(left, right, most, true); }

/* There is only the C locale. */
PUBLIC int strcoll(const char *left, const char *right)		{ return strcmp(left, right); }
PUBLIC size_t strxfrm(char *to, const char *from, size_t size)	{ return snprintf(to, size, "%s", from); }

PUBLIC char *strncat(char *to, const char *from, size_t most)
{
	copy_text(to + length_within(to, SIZE_MAX), from, most);
	return to;
}

PUBLIC char *strncpy(char *to, const char *from, size_t count)
{
	for (size_t i = 0; i < count; i++)
		to[i] = *from ? *from++ : '\0';
	return to;
}

PUBLIC char *strndup(const char *text, size_t most)
{
	char *copy = malloc(length_within(text, most) + 1);

	if (copy)
		copy_text(copy, text, most);
	return copy;
}

PUBLIC char *strchr(const char *text, int c)
{
	while (*text != (char)c)
		if (*text++ == '\0')
			return NULL;
	return (char *)text;
}

PUBLIC char *strrchr(const char *text, int c)
{
	for (size_t i = length_within(text, SIZE_MAX) + 1; i-- > 0;)
		if (text[i] == (char)c)
			return (char *)text + i;
	return NULL;
}

PUBLIC char *strstr(const char *text, const char *part)
{
	size_t length = length_within(part, SIZE_MAX);

	while (compare_text(text, part, length, false) != 0)
		if (*text++ == '\0')
			return NULL;
	return (char *)text;
}

PUBLIC char *strpbrk(const char *text, const char *set)
{
	text += span_of(text, set, false);
	return *text ? (char *)text : NULL;
}

PUBLIC char *strsep(char **rest, const char *separators)
{
	char *token = *rest;

	if (token && (*rest = strpbrk(token, separators)))
		*(*rest)++ = '\0';
	return token;
}

PUBLIC char *strtok_r(char *text, const char *separators, char **rest)
{
	if (text)
		*rest = text;
	if (*rest)
		*rest += span_of(*rest, separators, true);
	return *rest && **rest ? strsep(rest, separators) : NULL;
}

PUBLIC char *strtok(char *text, const char *separators)
{
	static char *rest;

	return strtok_r(text, separators, &rest);
}
