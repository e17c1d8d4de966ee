/* characters.c - kinds of ASCII character. A test that passes gives the number that it gives on Linux. */
#include "internal.h"

#define WITHIN(c, low, high)	((unsigned)(c) - (low) <= (unsigned)(high) - (low))
#define LETTER(c)		WITHIN((c) | 0x20, 'a', 'z')
#define DIGIT(c)		WITHIN(c, '0', '9')

PUBLIC int isupper(int c)	{ return WITHIN(c, 'A', 'Z') << 8; }
PUBLIC int islower(int c)	{ return WITHIN(c, 'a', 'z') << 9; }
PUBLIC int isalpha(int c)	{ return LETTER(c) << 10; }
PUBLIC int isdigit(int c)	{ return DIGIT(c) << 11; }
PUBLIC int isxdigit(int c)	{ return (DIGIT(c) || WITHIN(c | 0x20, 'a', 'f')) << 12; }
PUBLIC int isspace(int c)	{ return (c == ' ' || WITHIN(c, '\t', '\r')) << 13; }
PUBLIC int isprint(int c)	{ return WITHIN(c, ' ', '~') << 14; }
PUBLIC int isgraph(int c)	{ return WITHIN(c, '!', '~') << 15; }
PUBLIC int isblank(int c)	{ return c == ' ' || c == '\t'; }
PUBLIC int iscntrl(int c)	{ return (WITHIN(c, 0, 0x1F) || c == 0x7F) << 1; }
PUBLIC int ispunct(int c)	{ return (WITHIN(c, '!', '~') && !LETTER(c) && !DIGIT(c)) << 2; }
PUBLIC int isalnum(int c)	{ return (LETTER(c) || DIGIT(c)) << 3; }
PUBLIC int isascii(int c)	{ return WITHIN(c, 0, 0x7F); }
PUBLIC int tolower(int c)	{ return WITHIN(c, 'A', 'Z') ? c + 0x20 : c; }
PUBLIC int toupper(int c)	{ return WITHIN(c, 'a', 'z') ? c - 0x20 : c; }
