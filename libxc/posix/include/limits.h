/* limits.h - the same as for a Xinu program */
#include "../../include/limits.h"
