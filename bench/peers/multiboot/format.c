/* format.c - sprintf and kprintf, for %d, %u, %x and %s with no widths */
#include "stub.h"

#define LONGEST_LINE 256

/* Each returns the end of what it wrote. */
static char *putstring(char *to, const char *string)
{
	while (*string != '\0') *to++ = *string++;
	return to;
}

static char *putunsigned(char *to, uint32 number, uint32 base)
{
	char digits[10];
	int count = 0;

	do digits[count++] = "0123456789abcdef"[number % base];
	while ((number /= base) != 0);
	while (count > 0) *to++ = digits[--count];
	return to;
}

static char *putsigned(char *to, int32 number)
{
	if (number < 0) *to++ = '-';
	return putunsigned(to, number < 0 ? -(uint32)number : number, 10);
}

static void vsprintf(char *to, const char *format, __builtin_va_list args)
{
	for (; *format != '\0'; format++) {
		if (*format != '%')
			*to++ = *format;
		else if (*++format == 's')
			to = putstring(to, __builtin_va_arg(args, char *));
		else if (*format == 'd')
			to = putsigned(to, __builtin_va_arg(args, int32));
		else
			to = putunsigned(to, __builtin_va_arg(args, uint32), *format == 'x' ? 16 : 10);
	}
	*to = '\0';
}

void sprintf(char *buffer, const char *format, ...)
{
	__builtin_va_list args;

	__builtin_va_start(args, format);
	vsprintf(buffer, format, args);
	__builtin_va_end(args);
}

void kprintf(const char *format, ...)
{
	__builtin_va_list args;
	char line[LONGEST_LINE], *next;

	__builtin_va_start(args, format);
	vsprintf(line, format, args);
	__builtin_va_end(args);
	for (next = line; *next != '\0'; next++) putbyte(*next);
}
