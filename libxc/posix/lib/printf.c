/* printf.c - formatted output */
#include "internal.h"

#define MOST_PRECISION	400
/* The largest double has 309 digits before its point. */
#define NUMBER_BYTES	(MOST_PRECISION + 320)

/* A stream, or else a string with room for `size` bytes. */
struct sink {
	FILE	*stream;
	char	*text;
	size_t	size, count;
	bool	failed;
};

struct directive {
	bool	left, zeros, alternate;
	/* What goes before a signed number that is not negative. */
	char	*plus;
	int	width, precision, bytes;
	char	conversion;
};

static void emit(struct sink *sink, const char *bytes, size_t count)
{
	if (sink->stream)
		sink->failed |= put_bytes(sink->stream, bytes, count) == EOF;
	else
		for (size_t i = 0; i < count && sink->count + i + 1 < sink->size; i++)
			sink->text[sink->count + i] = bytes[i];
	sink->count += count;
}

static void repeat(struct sink *sink, const char *c, int count)
{
	for (; count > 0; count--)
		emit(sink, c, 1);
}

static void emit_field(struct sink *sink, struct directive *d, const char *prefix, int zeros, const char *body, int length)
{
	int prefix_length = strnlen(prefix, 2), padding = d->width - prefix_length - zeros - length;

	repeat(sink, " ", d->left || d->zeros ? 0 : padding);
	emit(sink, prefix, prefix_length);
	repeat(sink, "0", zeros + (d->zeros && !d->left && padding > 0 ? padding : 0));
	emit(sink, body, length);
	repeat(sink, " ", d->left ? padding : 0);
}

static void emit_text(struct sink *sink, struct directive *d, const char *text, int length)
{
	d->zeros = false;
	emit_field(sink, d, "", 0, text, length);
}

static void emit_integer(struct sink *sink, struct directive *d, const char *prefix, uint64_t value)
{
	const char *symbols = d->conversion == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
	unsigned base = d->conversion == 'o' ? 8 : d->conversion == 'u' ? 10 : 16;
	char digits[24], *end = digits + sizeof digits, *first = end;

	for (; value > UINT_MAX; value /= base)
		*--first = symbols[value % base];
	unsigned low = value;

	/* Even 0 is looked up, so that the checker sees a value that was never set. */
	do
		*--first = symbols[low % base];
	while ((low /= base) != 0);
	bool is_zero = *first == '0';
	int length = is_zero && d->precision == 0 ? 0 : end - first;
	int zeros = d->precision > length ? d->precision - length : 0;

	if (d->alternate && base == 8 && zeros == 0 && (!is_zero || length == 0))
		zeros = 1;
	if (d->alternate && base == 16 && !is_zero)
		prefix = d->conversion == 'X' ? "0X" : "0x";
	d->zeros &= d->precision < 0;
	emit_field(sink, d, prefix, zeros, first, length);
}

static void emit_double(struct sink *sink, struct directive *d, double value)
{
	char digits[NUMBER_BYTES];

	if (d->precision > MOST_PRECISION)
		__sys_unsupported("printf with a precision above 400");
	memset(digits, 0, sizeof digits);
	int length = __sys_dtoa(digits, value, d->conversion, d->precision < 0 ? 6 : d->precision, d->alternate);

	d->zeros &= digits[0] <= '9';
	emit_field(sink, d, __builtin_signbit(value) ? "-" : d->plus, 0, digits, length);
}

static int read_count(const char **format, va_list *arguments)
{
	int count = 0;

	if (**format == '*')
		return ++*format, va_arg(*arguments, int);
	while (**format >= '0' && **format <= '9')
		count = 10 * count + *(*format)++ - '0';
	return count;
}

/* Returns the size of the integer that a length such as "ll" names. */
static int read_length(const char **format)
{
	char c = **format;

	if (c != 'h' && c != 'l' && c != 'z' && c != 't' && c != 'j' && c != 'L')
		return sizeof(int);
	bool doubled = *++*format == c;

	*format += doubled;
	return c == 'h' ? 2 - doubled : doubled || c == 'j' || c == 'L' ? 8 : 4;
}

static const char *read_directive(const char *format, struct directive *d, va_list *arguments)
{
	*d = (struct directive){ .plus = "", .precision = -1 };
	for (;; format++)
		if (*format == '-')
			d->left = true;
		else if (*format == '0')
			d->zeros = true;
		else if (*format == '#')
			d->alternate = true;
		else if (*format == '+' || *format == ' ')
			d->plus = *format == '+' || *d->plus == '+' ? "+" : " ";
		else if (*format != '\'')
			break;
	if ((d->width = read_count(&format, arguments)) < 0)
		d->left = true, d->width = -d->width;
	if (*format == '.')
		format++, d->precision = read_count(&format, arguments);
	d->bytes = read_length(&format);
	d->conversion = *format;
	return format + 1;
}

static void convert(struct sink *sink, struct directive *d, va_list *arguments)
{
	switch (d->conversion) {
	case 'd': case 'i': {
		long long value = d->bytes == 8 ? va_arg(*arguments, long long) : va_arg(*arguments, int);

		value = d->bytes == 1 ? (signed char)value : d->bytes == 2 ? (short)value : value;
		d->conversion = 'u';
		emit_integer(sink, d, value < 0 ? "-" : d->plus, value < 0 ? -(uint64_t)value : value);
		return;
	}
	case 'u': case 'o': case 'x': case 'X': {
		uint64_t value = d->bytes == 8 ? va_arg(*arguments, uint64_t) : va_arg(*arguments, unsigned);

		emit_integer(sink, d, "", d->bytes == 1 ? (uint8_t)value : d->bytes == 2 ? (uint16_t)value : value);
		return;
	}
	case 'p': {
		uintptr_t address = va_arg(*arguments, uintptr_t);

		d->alternate = true;
		return address ? emit_integer(sink, d, "", address) : emit_text(sink, d, "(nil)", 5);
	}
	case 'c': {
		char c = va_arg(*arguments, int);

		return emit_text(sink, d, &c, 1);
	}
	case 's': case 'm': {
		const char *text = d->conversion == 'm' ? strerror(errno) : va_arg(*arguments, char *);

		if (!text)
			text = d->precision < 0 || d->precision >= 6 ? "(null)" : "";
		return emit_text(sink, d, text, strnlen(text, d->precision < 0 ? SIZE_MAX : d->precision));
	}
	case 'e': case 'E': case 'f': case 'F': case 'g': case 'G':
		return emit_double(sink, d, d->bytes == 8 ? va_arg(*arguments, long double) : va_arg(*arguments, double));
	case 'n':
		*va_arg(*arguments, int *) = sink->count;
		return;
	case '%':
		return emit(sink, "%", 1);
	}
	char what[] = "printf's conversion %?";

	what[sizeof what - 2] = d->conversion;
	__sys_unsupported(what);
}

static int format_into(struct sink *sink, const char *format, va_list arguments)
{
	struct directive directive;

	while (*format) {
		const char *plain = format;

		while (*format && *format != '%')
			format++;
		emit(sink, plain, format - plain);
		if (*format) {
			format = read_directive(format + 1, &directive, &arguments);
			convert(sink, &directive, &arguments);
		}
	}
	return sink->failed ? -1 : sink->count;
}

PUBLIC int vfprintf(FILE *stream, const char *format, va_list arguments)
{
	int count = format_into(&(struct sink){ .stream = stream }, format, arguments);

	return finish_writing(stream) == EOF ? -1 : count;
}

PUBLIC int vsnprintf(char *to, size_t size, const char *format, va_list arguments)
{
	size_t count = format_into(&(struct sink){ .text = to, .size = size }, format, arguments);

	if (size > 0)
		to[count < size ? count : size - 1] = '\0';
	return count;
}

static int print_to_descriptor(int fd, const char *format, va_list arguments)
{
	char text[vsnprintf(NULL, 0, format, arguments) + 1];

	return write_file(fd, text, vsnprintf(text, sizeof text, format, arguments));
}

#define WITH_ARGUMENTS(call) {		\
	va_list arguments;		\
	va_start(arguments, format);	\
	int result = call;		\
	va_end(arguments);		\
	return result;			\
}

PUBLIC int vprintf(const char *format, va_list arguments)		{ return vfprintf(stdout, format, arguments); }
PUBLIC int vsprintf(char *to, const char *format, va_list arguments)	{ return vsnprintf(to, SIZE_MAX, format, arguments); }
PUBLIC int printf(const char *format, ...)				WITH_ARGUMENTS(vfprintf(stdout, format, arguments))
PUBLIC int fprintf(FILE *stream, const char *format, ...)		WITH_ARGUMENTS(vfprintf(stream, format, arguments))
PUBLIC int dprintf(int fd, const char *format, ...)			WITH_ARGUMENTS(print_to_descriptor(fd, format, arguments))
PUBLIC int sprintf(char *to, const char *format, ...)			WITH_ARGUMENTS(vsnprintf(to, SIZE_MAX, format, arguments))
PUBLIC int snprintf(char *to, size_t size, const char *format, ...)	WITH_ARGUMENTS(vsnprintf(to, size, format, arguments))
