/* malloc.h - the malloc family, which stdlib.h declares */
#ifndef XINU_POSIX_MALLOC_H
#define XINU_POSIX_MALLOC_H

#include <stdlib.h>

#endif
