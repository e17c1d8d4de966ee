/* unix.c - what --unix adds to the library */
#include "../stubs.h"
