/* scanf.c - formatted input. It uses read_length and WITH_ARGUMENTS from printf.c. */
#include "internal.h"

/* A stream, or else a string. */
struct source {
	FILE		*stream;
	const char	*text;
	int		count;
};

static int peek(struct source *source)
{
	if (source->stream)
		return ungetc(read_byte(source->stream), source->stream);
	return source->text[source->count] ? (unsigned char)source->text[source->count] : EOF;
}

static int advance(struct source *source)
{
	return source->stream ? (source->count++, read_byte(source->stream)) : source->text[source->count++];
}

static void skip_spaces(struct source *source)
{
	while (isspace(peek(source)))
		advance(source);
}

/* `set` is what lies between the brackets of "%[...]", and `end` is the closing one. */
static bool is_in_set(int c, const char *set, const char *end)
{
	bool negated = *set == '^';

	for (set += negated; set < end; set++) {
		int low = (unsigned char)*set;

		if (set[1] == '-' && set + 2 < end)
			set += 2;
		if (c >= low && c <= (unsigned char)*set)
			return !negated;
	}
	return negated;
}

/* Whether `c` can follow the characters of a number so far. A `base` of -1 is for a floating one. */
static bool continues_number(const char *token, int length, int c, int base)
{
	int last = length > 0 ? tolower(token[length - 1]) : 0, start = *token == '-' || *token == '+';

	if (c == '-' || c == '+')
		return length == 0 || (base < 0 && last == 'e');
	if (base < 0)
		return isdigit(c) || (c == '.' && !strpbrk(token, ".eE")) || (tolower(c) == 'e' && last && !strpbrk(token, "eE"));
	if (tolower(c) == 'x')
		return (base == 0 || base == 16) && length == start + 1 && last == '0';
	if (base == 0)
		base = token[start] != '0' ? 10 : strpbrk(token, "xX") ? 16 : 8;
	return digit_value(c) < base;
}

/* `is_long` tells a double from a float. `to` is NULL if the value is not wanted. */
static bool scan_number(struct source *source, char conversion, int width, int bytes, bool is_long, void *to)
{
	int base = strchr("du", conversion) ? 10 : strchr("xXp", conversion) ? 16 : conversion == 'o' ? 8 : -(conversion != 'i');
	char token[128] = "", *end;

	for (int length = 0; length < width && length < 127 && continues_number(token, length, peek(source), base);)
		token[length++] = advance(source);
	if (base < 0) {
		double value = strtod(token, &end);

		if (to && end != token && bytes == 8)
			*(long double *)to = value;
		else if (to && end != token)
			is_long ? (*(double *)to = value) : (*(float *)to = value);
	} else {
		uint64_t value = strchr("di", conversion) ? (uint64_t)strtoll(token, &end, base) : strtoull(token, &end, base);

		if (to && end != token)
			memcpy(to, &value, bytes);
	}
	return end != token;
}

static bool scan_text(struct source *source, const char *conversion, const char *end, int width, char *to)
{
	int length = 0;

	for (int c; length < width && (c = peek(source)) != EOF; length++) {
		if (*conversion == 's' ? isspace(c) : *conversion == '[' && !is_in_set(c, conversion + 1, end))
			break;
		advance(source);
		if (to)
			to[length] = c;
	}
	if (to && length > 0 && *conversion != 'c')
		to[length] = '\0';
	return length > 0;
}

static int scan(struct source *source, const char *format, va_list arguments)
{
	int stored = 0;

	for (; *format; format++) {
		if (isspace(*format)) {
			skip_spaces(source);
			continue;
		}
		if (*format != '%' || *++format == '%') {
			if (*format == '%')
				skip_spaces(source);
			if (peek(source) != (unsigned char)*format)
				return stored == 0 && peek(source) == EOF ? EOF : stored;
			advance(source);
			continue;
		}
		void *to = *format == '*' ? (format++, NULL) : va_arg(arguments, void *);
		int width = read_count(&format, &arguments), bytes = read_length(&format);
		const char *conversion = format;

		if (*format == '[')
			format = strchr(format + 2 + (format[1] == '^'), ']');
		if (!format || *conversion == '\0' || !strchr("diuoxXpeEfgGcs[n", *conversion))
			__sys_unsupported("this conversion of scanf");
		if (*conversion == 'n') {
			if (to)
				*(int *)to = source->count;
			continue;
		}
		if (width == 0)
			width = *conversion == 'c' ? 1 : INT_MAX;
		if (*conversion != 'c' && *conversion != '[')
			skip_spaces(source);
		if (peek(source) == EOF)
			return stored == 0 ? EOF : stored;
		if (!(strchr("cs[", *conversion) ? scan_text(source, conversion, format, width, to)
						 : scan_number(source, *conversion, width, bytes, conversion[-1] == 'l', to)))
			break;
		stored += to != NULL;
	}
	return stored;
}

PUBLIC int scanf(const char *format, ...)			WITH_ARGUMENTS(scan(&(struct source){ stdin }, format, arguments))
PUBLIC int fscanf(FILE *stream, const char *format, ...)	WITH_ARGUMENTS(scan(&(struct source){ stream }, format, arguments))
PUBLIC int sscanf(const char *from, const char *format, ...)	WITH_ARGUMENTS(scan(&(struct source){ NULL, from }, format, arguments))
