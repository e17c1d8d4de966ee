/* strings.h - BSD's string functions, which string.h declares */
#ifndef XINU_POSIX_STRINGS_H
#define XINU_POSIX_STRINGS_H

#include <string.h>

#endif
