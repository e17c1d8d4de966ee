/* ctype.h - kinds of ASCII character */
#ifndef XINU_POSIX_CTYPE_H
#define XINU_POSIX_CTYPE_H

int	isalnum(int), isalpha(int), isascii(int), isblank(int), iscntrl(int), isdigit(int), isgraph(int);
int	islower(int), isprint(int), ispunct(int), isspace(int), isupper(int), isxdigit(int);
int	tolower(int), toupper(int);

#endif
