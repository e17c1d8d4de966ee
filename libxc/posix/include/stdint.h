/* stdint.h - integers by width */
#ifndef XINU_POSIX_STDINT_H
#define XINU_POSIX_STDINT_H

#include "../../include/stdint.h"

#define INTMAX_MAX	INT64_MAX
#define UINTMAX_MAX	UINT64_MAX
#define PTRDIFF_MAX	INT32_MAX

#endif
