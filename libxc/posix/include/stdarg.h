/* stdarg.h - the same as for a Xinu program */
#include "../../include/stdarg.h"
