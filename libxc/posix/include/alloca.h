/* alloca.h - memory in the caller's frame */
#ifndef XINU_POSIX_ALLOCA_H
#define XINU_POSIX_ALLOCA_H

#define alloca(size)	__builtin_alloca(size)

#endif
