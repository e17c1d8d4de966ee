/* numbers.c - reading numbers from text, and exact arithmetic on them */
#include "internal.h"

static int digit_value(int c)
{
	return isdigit(c) ? c - '0' : isalpha(c) ? tolower(c) - 'a' + 10 : INT_MAX;
}

/* `most` is the largest number of the type. One that is signed also has -most - 1. */
static uint64_t read_integer(const char *text, char **end, int base, uint64_t most, bool is_signed)
{
	const char *at = text + strspn(text, " \t\n\v\f\r"), *reached = text;
	bool negative = *at == '-', overflowed = false;
	uint64_t value = 0, limit = most + (is_signed && negative);

	if (base < 0 || base == 1 || base > 36)
		return fail(EINVAL), 0;
	at += negative || *at == '+';
	if ((base == 0 || base == 16) && at[0] == '0' && tolower(at[1]) == 'x' && isxdigit(at[2]))
		at += 2, base = 16;
	if (base == 0)
		base = *at == '0' ? 8 : 10;
	for (int digit; (digit = digit_value(*at)) < base; reached = ++at) {
		overflowed |= value >> 24 != 0 && value > (limit - digit) / base;
		value = value * base + digit;
	}
	if (end)
		*end = (char *)reached;
	if (overflowed)
		return fail(ERANGE), limit;
	return negative ? -value : value;
}

PUBLIC long strtol(const char *text, char **end, int base)		{ return read_integer(text, end, base, LONG_MAX, true); }
PUBLIC long long strtoll(const char *text, char **end, int base)	{ return read_integer(text, end, base, LLONG_MAX, true); }
PUBLIC unsigned long strtoul(const char *text, char **end, int base)	{ return read_integer(text, end, base, ULONG_MAX, false); }
PUBLIC unsigned long long strtoull(const char *text, char **end, int base)
									{ return read_integer(text, end, base, ULLONG_MAX, false); }
PUBLIC int atoi(const char *text)		{ return strtoll(text, NULL, 10); }
PUBLIC long atol(const char *text)		{ return strtol(text, NULL, 10); }
PUBLIC long long atoll(const char *text)	{ return strtoll(text, NULL, 10); }
PUBLIC double atof(const char *text)		{ return strtod(text, NULL); }

/* The kernel rounds the digits, which takes more precision than a double has. */
PUBLIC double strtod(const char *text, char **end)
{
	double value = 0;
	int length = __sys_strtod(text, &value);

	if (end)
		*end = (char *)text + length;
	return value;
}

PUBLIC int abs(int number)			{ return number < 0 ? -(unsigned)number : number; }
PUBLIC long labs(long number)			{ return number < 0 ? -(unsigned long)number : number; }
PUBLIC long long llabs(long long number)	{ return number < 0 ? -(uint64_t)number : number; }
PUBLIC double fabs(double x)			{ return __builtin_fabs(x); }
PUBLIC double trunc(double x)			{ return fabs(x) < 0x1p52 ? __builtin_copysign((long long)x, x) : x; }
PUBLIC double floor(double x)			{ return trunc(x) > x ? trunc(x) - 1 : trunc(x); }
PUBLIC double ceil(double x)			{ return -floor(-x); }
PUBLIC double round(double x)			{ return fabs(x - trunc(x)) >= 0.5 ? trunc(x) + (x < 0 ? -1 : 1) : trunc(x); }

PUBLIC double sqrt(double x)
{
	asm("fsqrt" : "+t"(x));
	return x;
}
