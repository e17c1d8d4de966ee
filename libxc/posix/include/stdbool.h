/* stdbool.h - the same as for a Xinu program */
#include "../../include/stdbool.h"
