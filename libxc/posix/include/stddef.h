/* stddef.h - sizes and offsets */
#ifndef XINU_POSIX_STDDEF_H
#define XINU_POSIX_STDDEF_H

#define NULL	((void *)0)
#define offsetof(type, field)	__builtin_offsetof(type, field)

typedef __SIZE_TYPE__		size_t;
typedef __PTRDIFF_TYPE__	ptrdiff_t;
typedef __WCHAR_TYPE__		wchar_t;

#endif
