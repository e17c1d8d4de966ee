/* memory.h - an old name for string.h */
#include <string.h>
