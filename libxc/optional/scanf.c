/* scanf.c - values read from text by a format */
#include <stdarg.h>
#include "../lib/library.h"

#define ANY_WIDTH 0x7fffffff

/* The rest of a string, or else a device. */
struct source {
	const byte	*string;
	did32		device;
	bool8		has_ended;
};

/* Looks at the next character and leaves it there, so that what ends a number is still there for the next call. */
static int peek(struct source *from)
{
	int c = 0;

	if (from->has_ended)
		return EOF;
	if (from->device == EMPTY) {
		c = *from->string;
		from->has_ended = c == NULLCH;
	} else {
		c = control(from->device, TC_NEXTC, 0, 0);
		from->has_ended = c == SYSERR || c == TY_EOFCH;
		if (c == TY_EOFCH)
			getc(from->device);
	}
	return from->has_ended ? EOF : c;
}

static int take(struct source *from)
{
	return from->device == EMPTY ? *from->string++ : getc(from->device);
}

static bool8 is_blank(int c)
{
	return c == ' ' || (c >= '\t' && c <= '\r');
}

static void skip_blanks(struct source *from)
{
	while (is_blank(peek(from)))
		take(from);
}

/* Gives 16 for a character that is no digit in any base. */
static int digit_value(int c)
{
	if (c >= '0' && c <= '9')
		return c - '0';
	c |= 'a' - 'A';
	return c >= 'a' && c <= 'f' ? c - 'a' + 10 : 16;
}

static bool8 scan_number(struct source *from, int base, int width, uint32 *result)
{
	uint32 value = 0;
	int digits = 0, sign = 1;

	skip_blanks(from);
	if (peek(from) == '-' || peek(from) == '+') {
		sign = take(from) == '-' ? -1 : 1;
		width--;
	}
	for (; digits < width; digits++) {
		int c = peek(from);
		bool8 is_prefix = base == 16 && digits == 1 && value == 0 && (c == 'x' || c == 'X');

		if (!is_prefix && digit_value(c) >= base)
			break;
		take(from);
		if (!is_prefix)
			value = value * base + digit_value(c);
	}
	*result = value * sign;
	return digits > 0;
}

/* The set starts just after the '[' of a format. Returns its ']', which cannot be its first member. */
static const byte *end_of_set(const byte *set)
{
	if (*set == '^')
		set++;
	if (*set == ']')
		set++;
	while (*set != ']' && *set != NULLCH)
		set++;
	return set;
}

static bool8 is_in_set(const byte *set, int c)
{
	const byte *stop = end_of_set(set);
	bool8 is_negated = *set == '^';

	for (set += is_negated; set < stop; set++) {
		int low = *set;

		if (set + 2 < stop && set[1] == '-')
			set += 2;
		if (c >= low && c <= *set)
			return !is_negated;
	}
	return is_negated;
}

/* For %c, %s and %[. The conversion points at that character of the format. */
static bool8 scan_text(struct source *from, const byte *conversion, int width, char *to)
{
	int length = 0;

	if (*conversion == 's')
		skip_blanks(from);
	if (*conversion == 'c' && width == ANY_WIDTH)
		width = 1;
	for (; length < width && peek(from) != EOF; length++) {
		int c = peek(from);

		if (*conversion == 's' ? is_blank(c) : *conversion == '[' && !is_in_set(conversion + 1, c))
			break;
		take(from);
		if (to != NULL)
			to[length] = c;
	}
	if (to != NULL && length > 0 && *conversion != 'c')
		to[length] = NULLCH;
	return length > 0;
}

/* Gives 0 for a letter that is not the conversion of a number. */
static int base_of(int letter)
{
	letter |= 'a' - 'A';
	return letter == 'd' || letter == 'u' || letter == 'i' ? 10 : letter == 'o' ? 8 : letter == 'x' ? 16 : 0;
}

/* Carries out one conversion, which starts after any '*', and leaves *format at its last character. */
static bool8 convert(struct source *from, const byte **format, void *to)
{
	const byte *at = *format;
	int width = 0;
	bool8 is_short;
	uint32 number;

	while (digit_value(*at) < 10)
		width = width * 10 + digit_value(*at++);
	if (width == 0)
		width = ANY_WIDTH;
	is_short = *at == 'h';
	if (is_short || *at == 'l')
		at++;
	*format = *at == '[' ? end_of_set(at + 1) : at;
	if (**format == NULLCH)
		return FALSE;

	if (*at == 'c' || *at == 's' || *at == '[')
		return scan_text(from, at, width, to);
	if (base_of(*at) == 0 || !scan_number(from, base_of(*at), width, &number))
		return FALSE;
	if (to != NULL && is_short)
		*(uint16 *)to = number;
	else if (to != NULL)
		*(uint32 *)to = number;
	return TRUE;
}

static int32 scan(did32 device, const char *string, const byte *format, va_list targets)
{
	struct source from = { (const byte *)string, device, FALSE };
	int32 stored = 0;

	for (; *format != NULLCH; format++) {
		if (is_blank(*format)) {
			skip_blanks(&from);
		} else if (*format != '%' || *++format == '%') {
			if (peek(&from) != *format)
				break;
			take(&from);
		} else {
			bool8 is_kept = *format != '*';

			format += !is_kept;
			if (!convert(&from, &format, is_kept ? va_arg(targets, void *) : NULL))
				break;
			stored += is_kept;
		}
	}
	return stored == 0 && *format != NULLCH && from.has_ended ? -1 : stored;
}

REPLACEABLE int32 scanf(char *format, ...)
{
	va_list targets;
	int32 stored;

	va_start(targets, format);
	stored = scan(CONSOLE, NULL, (byte *)format, targets);
	va_end(targets);
	return stored;
}

REPLACEABLE int32 fscanf(int32 device, char *format, ...)
{
	va_list targets;
	int32 stored;

	va_start(targets, format);
	stored = scan(device == EMPTY ? NULLDEV : device, NULL, (byte *)format, targets);
	va_end(targets);
	return stored;
}

REPLACEABLE int32 sscanf(char *string, char *format, ...)
{
	va_list targets;
	int32 stored;

	va_start(targets, format);
	stored = scan(EMPTY, string, (byte *)format, targets);
	va_end(targets);
	return stored;
}
